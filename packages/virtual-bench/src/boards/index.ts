export { virtualDp832, virtualE3631a, virtualKeithley2400, type VirtualSupply } from './supply.js';
export type { VirtualOutputs } from './voltages.js';
export { virtualBridge } from './bridge.js';
export type { VirtualChip } from './bus.js';
export { virtualAd5504, virtualAd5676, type VirtualDac, virtualMcp4728 } from './dacs.js';
export { virtualAdar1000s } from './adar1000.js';
export { virtualMiniCircuits, virtualShiftRegisters, virtualWordRegisters } from './rf-parts.js';
export { virtualTextBoard } from './text-board.js';
