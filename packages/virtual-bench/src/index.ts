export { startVirtualBench, type VirtualBench, type VirtualBenchOptions } from './array-bench.js';
export { virtualBoard } from './board.js';
export { type ChannelError, type Imperfections, virtualChamber } from './chamber.js';
export type { Device } from './device.js';
export { type Served, serveDevice } from './serve.js';
export * from './boards/index.js';
export * from './analysers/index.js';
export * from './antennas/index.js';
