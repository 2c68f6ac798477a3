export { type CarrierRule, coverCarriers, planCarriers, worstLevelDb } from './carriers.js';
export { type Probe, requireTargets, type TuningSweep } from './channels.js';
export { measurementsOf } from './measurements.js';
export { type Dip, findDips } from './dips.js';
export { doubtfulSteps, followModes, lowestPoint, type Mode, type Trend, trendOf } from './modes.js';
export { fitSurface, resonancesIn, type Surface } from './surface.js';
export { samplesOf, settingsGrid, surveyAdaptively } from './survey.js';
export { buildTable, tableEntryFor, reachOf } from './table.js';
export { seekTargets, trackTargets, type Tuning, type TuningGoal, type TuningStatus } from './tuner.js';
