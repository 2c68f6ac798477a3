import type { OrderSearch } from '@beambench/kernel';

/** The groups of the thesis's 30-element, 12-shifter prototype (Avser 2015, §3.3). */
export const THESIS_GROUPS: OrderSearch = {
  groups: [
    { size: 2, count: 6 },
    { size: 3, count: 6 },
  ],
};
