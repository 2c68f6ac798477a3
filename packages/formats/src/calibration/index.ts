export {
  type Calibration,
  type CalibrationPoint,
  type ChannelCalibration,
  readCalibration,
  type StateErrors,
  writeCalibration,
} from './calibration-file.js';
