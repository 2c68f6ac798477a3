export { withInstruments } from './connect.js';
export type { AccessedBench, BenchAccess, JobOptions } from './connector.js';
export { DryRunEnded, type Outlook } from './dry-run.js';
export { bandWarnings } from './board.js';
export { sweepUntilStopped } from './live-sweep.js';
export { makeSafe } from './make-safe.js';
export type { BenchEvent } from './watch.js';
export { checkBench, type InstrumentCheck } from './check.js';
export { type BiasState, setBias } from './set-bias.js';
