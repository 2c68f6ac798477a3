export { ADAR1000_BAND_HZ, adar1000Board, type Adar1000Settings, connectAdar1000 } from './adar1000.js';
export { type Bank, beamformerOf, type Board } from './banks.js';
export { manualBank } from './manual.js';
export { connectMiniCircuits, miniCircuitsModel, type MiniCircuitsSettings } from './mini-circuits.js';
export type { Beamformer } from './role.js';
export { partOf, shiftRegisterBank, type ShiftRegisterSettings } from './shift-register.js';
export { connectTextBoard, type TextBoardSettings } from './text-board.js';
export { curveStates, type PhaseCurve, voltageControlledBank } from './voltage-controlled.js';
