export {
  type BeamTable,
  beamTableOf,
  readBeamTable,
  tableBeam,
  type TableUse,
  writeBeamTable,
  writeBeamTableCsv,
} from './beam-table.js';
export type { BeamReached } from './reached.js';
export {
  readCheckpoint,
  readShardJob,
  readShardOutcome,
  type ShardJob,
  toShardJob,
  writeCheckpoint,
} from './shards.js';
