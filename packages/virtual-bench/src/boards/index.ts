export {
  virtualDp832,
  virtualE3631a,
  virtualKeithley2400,
  type VirtualSupply,
  type VirtualSupplyOptions,
} from './supply.js';
export type { VirtualOutputs, VoltageChange } from './voltages.js';
export { standInBoard } from './stand-in.js';
