export { calibrationAt } from './calibration-at.js';
export { type BeamRequest, type BoardBeam, planBeam } from './plan-beam.js';
export { steer, type SteerOptions } from './steer.js';
