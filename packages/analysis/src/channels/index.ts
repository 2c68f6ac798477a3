export {
  type BiasedNetwork,
  buildPhaseTable,
  phaseAtVolts,
  type PhasePoint,
  type PhaseSetting,
  phaseSpanDeg,
  phaseStates,
  type PhaseTable,
  voltsForPhase,
} from './phase-table.js';
