/** A phase shifter or attenuator that takes one word through a shift register, and then a latch pulse. */
export interface Part {
  readonly label: string;
  /** Its bits in the order that they are sent: `Dn` of the code, `!Dn` inverted, `An` of the address, `0`, `1`. */
  readonly word: string;
  /** Degrees or decibels for each code. */
  readonly step: number;
  readonly bandHz?: readonly [number, number];
  /** Whether its serial output can feed the next part. */
  readonly isChained?: boolean;
}

// With these, a rising code lowers the phase of S21.
const MAPS = { word: 'D5 D4 D3 D2 D1 D0', step: -5.625, isChained: true };

export const PARTS = {
  // OPT follows D6, as in pSemi's plain binary table.
  pe44820: {
    label: 'PE44820',
    word: 'D0 D1 D2 D3 D4 D5 D6 D7 D6 A0 A1 A2 A3',
    step: 1.40625,
    bandHz: [1.7e9, 2.2e9],
  },
  'maps-010164': { ...MAPS, label: 'MAPS-010164', bandHz: [2.3e9, 3.8e9] },
  'maps-010165': { ...MAPS, label: 'MAPS-010165', bandHz: [3.5e9, 6e9] },
  'maps-010166': { ...MAPS, label: 'MAPS-010166', bandHz: [8e9, 12e9] },
  pe43711: { label: 'PE43711', word: 'D0 D1 D2 D3 D4 D5 D6 0', step: 0.25, bandHz: [9e3, 6e9] },
  hmc1119: { label: 'HMC1119', word: '0 D6 D5 D4 D3 D2 D1 D0', step: 0.25, bandHz: [0.1e9, 6e9] },
  adrf5720: { label: 'ADRF5720', word: '0 0 D5 D4 D3 D2 D1 D0', step: 0.5, bandHz: [9e3, 40e9] },
} as const satisfies Record<string, Part>;
