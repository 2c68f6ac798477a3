import type { Block } from '../../report/blocks.js';

/** What one part of the demo adds to the result and the report. */
export interface DemoStep<Result> {
  readonly result: Result;
  readonly heading: string;
  /** For the page: what is being shown. */
  readonly idea: string;
  readonly found: string;
  readonly blocks: readonly Block[];
}
