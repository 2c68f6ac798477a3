export {
  errorsLeftOut,
  type LeftOut,
  phaseSignRemedy,
  transmits,
  type UnmadeTaper,
  unmadeTaper,
} from './assumptions.js';
export { boardFor } from './board.js';
export { calibrate, type Calibrated, type CalibrateOptions } from './calibrate.js';
export { calibrationAt } from './calibration-at.js';
export { calibrationOf } from './find-errors.js';
export { type BeamRequest, type BoardBeam, planBeam } from './plan-beam.js';
export { steer, type SteerOptions } from './steer.js';
