export { type ChannelEstimate, errorsOfGains } from './channel-errors.js';
export { diagnose, type DiagnoseOptions, type Diagnosis, type Doubt, type FittedCut } from './diagnose.js';
export type { SteeredCut } from './observe.js';
export {
  buildPhaseTable,
  densePhaseTable,
  phaseAtVolts,
  type PhasePoint,
  type PhaseSetting,
  phaseSpanDeg,
  type PhaseTable,
  voltsForPhase,
} from './phase-table.js';
export { errorsOfPowerReadings } from './power-readings.js';
export { bitName, type BitVerdict, effectiveCodes, judgeBits, type StuckBit } from './stuck-bits.js';
export { outliersOf, type Trends, trendsOf } from './trends.js';
