export type {
  BiasTable,
  CarrierEntry,
  Resonance,
  TableEntry,
  TuningChannel,
  TuningSample,
} from './bias-table.js';
export { capacitancePf, capacitorQ, overdrives, type TunableCapacitor } from './capacitor.js';
export { type Antenna, antennaNetwork, type Arm, capacitorOf } from './circuit.js';
export {
  armFigures,
  type ArmFigures,
  armResonanceHz,
  BANDWIDTH_LEVEL_DB,
  MEMS_Q,
  memsEfficiency,
  peakVoltsAt,
  pullHz,
  settingsOf,
} from './figures.js';
export { fitAntenna, MEASURABLES, type Measurement, type Residual, residualsOf } from './fit.js';
export {
  carrierChannels,
  type Carriers,
  COMMON_CARRIERS,
  type Harmonic,
  harmonicsOf,
  lteBand,
} from './lte.js';
export { designPifa, type Pifa, pifaTuning, type PifaTuning } from './pifa.js';
