export {
  virtualDp832,
  virtualE3631a,
  virtualKeithley2400,
  type VirtualSupply,
  type VirtualSupplyOptions,
} from './supply.js';
export type { VirtualOutputs, VoltageChange } from './voltages.js';
export { virtualBridge, type VirtualBridge } from './bridge.js';
export type { VirtualChip } from './bus.js';
export {
  virtualAd5504,
  virtualAd5676,
  type VirtualDac,
  type VirtualDacOptions,
  virtualMcp4728,
} from './dacs.js';
export { virtualAdar1000s, virtualMiniCircuits, virtualShiftRegisters } from './rf-parts.js';
