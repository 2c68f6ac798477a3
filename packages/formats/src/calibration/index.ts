export {
  type Calibration,
  type CalibrationPoint,
  type ChannelCalibration,
  readCalibration,
  type StateErrors,
  writeCalibration,
} from './calibration-file.js';
export { readPhaseTable, writePhaseTable } from './phase-table-file.js';
