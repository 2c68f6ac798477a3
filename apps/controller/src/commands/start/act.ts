import type { Report } from '@beambench/plots';

/** What one part of the demo adds to the JSON, the terminal and the report. */
export interface Act {
  readonly json: object;
  readonly text: string;
  readonly sections: Report['sections'];
}
