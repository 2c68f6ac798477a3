export { type BoardBeam, planBeam, steer, type SteerOptions } from './steer.js';
