export { ADAR1000_BAND_HZ, adar1000Board, connectAdar1000 } from './adar1000.js';
export { type Bank, beamformerOf, type Board } from './banks.js';
export { manualBank } from './manual.js';
export { connectMiniCircuits, miniCircuitsModel } from './mini-circuits.js';
export type { Beamformer } from './role.js';
export { partOf, shiftRegisterBank } from './shift-register.js';
export { connectTextBoard } from './text-board.js';
export { curveStates, voltageControlledBank } from './voltage-controlled.js';
