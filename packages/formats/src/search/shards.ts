// An exact search's state on disk, and its shards on a queue.
import { type Checkpoint, InputError, type ShardOutcome, type ShardTask } from '@beambench/kernel';
import { z } from 'zod';
import { version } from '../documents/fields.js';
import type { Source } from '../text.js';
import { readJson } from './json.js';

/** Also stands for how a search is cut into shards: raise it when that changes. */
const VERSION = 1;

const count = z.int().min(0);
const step = z.int().min(-1).max(900);
const leaders = z.array(z.object({ kinds: z.array(count), step, sllDb: z.number() })).min(1);
const shard = z.object({
  headCounts: z.array(count),
  tailCounts: z.array(count),
  firstHead: count,
  endHead: count,
});

const checkpointFile = z.object({
  version: version(VERSION),
  kind: z.literal('search-checkpoint'),
  search: z.string(),
  leaders,
  ordersDone: count,
  shardsBegun: count,
  unfinished: z.array(shard),
  counts: z.array(z.object({ step, orders: count, designs: count })),
});

export function readCheckpoint(source: Source): Checkpoint {
  const {
    version: _version,
    kind: _kind,
    ...checkpoint
  } = readJson(source, "a search's checkpoint", checkpointFile);
  return checkpoint;
}

export function writeCheckpoint(checkpoint: Checkpoint): string {
  return `${JSON.stringify({ version: VERSION, kind: 'search-checkpoint', ...checkpoint })}\n`;
}

export interface ShardJob extends Omit<ShardTask, 'sharedStep'> {
  readonly version: number;
}

export function toShardJob({ problem, shard, leaders }: ShardTask): ShardJob {
  return { version: VERSION, problem, shard, leaders };
}

/** The thread that runs it checks the problem itself, as it does any search. */
const shardJob = z.object({
  version: z.literal(VERSION, 'the search and the worker must run the same version of beambench'),
  problem: z.custom<ShardTask['problem']>(
    (problem) => z.object({ groups: z.unknown() }).safeParse(problem).success,
  ),
  shard,
  leaders,
});

const shardOutcome = z.object({
  leaders,
  ordersDone: count,
  nextHead: count,
  tally: z.array(z.tuple([step, z.boolean()])),
});

export const readShardJob = (data: unknown): ShardTask => readMessage('a shard', shardJob, data);
export const readShardOutcome = (data: unknown): ShardOutcome =>
  readMessage("a worker's answer", shardOutcome, data);

function readMessage<Value>(what: string, schema: z.ZodType<Value>, data: unknown): Value {
  const result = schema.safeParse(data);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new InputError(`cannot read ${what} from the queue: ${path.join('.')}: ${message}`);
}
