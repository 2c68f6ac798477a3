import { existsSync } from 'node:fs';
import { readCheckpoint } from '@beambench/formats';
import { type GroupCount, InputError } from '@beambench/kernel';
import { z } from 'zod';
import { readSource } from '../../engine/disk.js';
import { group, option, withTraits } from '../../engine/fields.js';
import type { Input } from '../../engine/job.js';
import { flag, kind, list, orTrue, output, whole } from '../../inputs/values.js';
import {
  arrayInput,
  budgetInput,
  groupSizes,
  orObject,
  sideLobeLimit,
  spacingRange,
  weightInput,
} from '../inputs.js';
import { queueAddress } from '../queue/address.js';

const groupCount = kind('SIZE:COUNT', (given): GroupCount => {
  const match = /^\s*(\d+)\s*:\s*(\d+)\s*$/.exec(given);
  if (!match) throw new InputError('give SIZE:COUNT pairs, such as 2:6,3:6');
  return { size: Number(match[1]), count: Number(match[2]) };
});

const checkpointFile = kind('FILE', (path) => {
  if (!/\.json$/i.test(path))
    throw new InputError(`cannot tell what to write to ${path}; end its name in .json`);
  return { path, saved: existsSync(path) ? readCheckpoint(readSource(path)) : undefined };
});

const FOR_ORDERS_ALONE = ['best', 'histogram', 'checkpoint', 'queue'];
const withWeights = <Schema extends z.ZodType>(schema: Schema): Schema =>
  withTraits(schema, { needs: ['weights'] });

export const searchInput = {
  groups: option(
    list(orObject(groupCount, 'size', 'count')).optional(),
    'such as 2:6,3:6 for six groups of two and six of three',
    { conflicts: ['elements', 'shifters', 'sizes'] },
  ),
  elements: option(whole(1, 1e6).optional(), 'with --shifters: try every mix of sizes, in place of --groups'),
  shifters: option(whole(1, 1e6).optional(), 'how many groups, each behind a phase shifter'),
  sizes: option(groupSizes.prefault('1-4'), 'the group sizes allowed, such as 1-4 or 2,3,5'),
  sllDb: sideLobeLimit,
  spacings: option(spacingRange.optional(), 'give each group its own spacing, in the same aperture', {
    conflicts: FOR_ORDERS_ALONE,
  }),
  weights: option(flag, 'choose the order for the best weights at each scan', {
    conflicts: FOR_ORDERS_ALONE,
  }),
  method: option(
    z.enum(['exact', 'heuristic']).optional(),
    'how to search, by default exactly where that is possible',
  ),
  best: option(whole(1, 1000).default(1), 'list the best N designs'),
  out: option(output.optional(), 'save the best design', { value: 'ARRAY' }),
  table: option(output.optional(), 'with --weights, save the beam table', { needs: ['weights'] }),
  ...arrayInput,
  phaseOnly: withWeights(weightInput.phaseOnly),
  pointingDeg: withWeights(weightInput.pointingDeg),
  directivityLossDb: withWeights(weightInput.directivityLossDb),
  ...budgetInput,
  ...group('An exact search', {
    histogram: option(orTrue(output).optional(), 'count the orders by maximum scan (slow)'),
    threads: option(whole(1, 256).optional(), 'default: one for each core'),
    checkpoint: option(checkpointFile.optional(), 'keep it in this .json file, and resume from that', {
      names: 'local',
    }),
    queue: option(queueAddress.optional(), 'leave it to workers, such as redis://host:6379'),
  }),
};

export type SearchInput = Input<typeof searchInput>;
