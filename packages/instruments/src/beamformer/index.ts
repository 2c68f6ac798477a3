export { ADAR1000_BAND_HZ, adar1000Board, connectAdar1000 } from './adar1000/driver.js';
export { type Bank, beamformerOf, type Board } from './banks.js';
export { manualBank } from './manual/driver.js';
export { connectMiniCircuits, miniCircuitsModel } from './mini-circuits/bank.js';
export type { Beamformer } from './role.js';
export { partOf, shiftRegisterBank } from './shift-register/bank.js';
export { connectTextBoard } from './text-board/driver.js';
export { curveStates, voltageControlledBank } from './voltage-controlled/driver.js';
