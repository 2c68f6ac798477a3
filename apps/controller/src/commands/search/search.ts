import {
  countOrders,
  type GroupCount,
  InputError,
  MOST_EXACT_ORDERS,
  type OrderSearch,
  sum,
} from '@beambench/kernel';
import { type Command, Option } from 'commander';
import { optionReader, whole } from '../../options.js';
import type { Session } from '../../session.js';
import { type LineOptions, runLineSearch } from './line-search.js';
import { type OrderOptions, runOrderSearch } from './order-search.js';
import {
  addArrayOptions,
  addBudgetOptions,
  addWeightOptions,
  arraySettings,
  groupSizes,
  spacingRange,
} from './shared-options.js';
import { queueAddress } from './queue-address.js';

/** Well below what one core covers, so that an exact search is chosen only if it will fit in `--seconds`. */
const SAFE_ORDERS_PER_SECOND = 5e7;

interface Options extends OrderOptions, LineOptions {
  readonly groups?: GroupCount[];
  readonly elements?: number;
  readonly shifters?: number;
  readonly sizes?: number[];
  readonly method?: 'exact' | 'heuristic';
}

const groups = optionReader((text) =>
  text.split(',').map((pair): GroupCount => {
    const match = /^\s*(\d+)\s*:\s*(\d+)\s*$/.exec(pair);
    if (!match) throw new InputError('Give SIZE:COUNT pairs, such as 2:6,3:6');
    return { size: Number(match[1]), count: Number(match[2]) };
  }),
);

export function define(command: Command, session: Session): void {
  command
    .option('--groups <SIZE:COUNT,...>', 'such as 2:6,3:6 for six groups of two and six of three', groups)
    .option('--elements <N>', 'with --shifters: try every mix of sizes, in place of --groups', whole(1, 1e6))
    .option('--shifters <N>', 'how many groups', whole(1, 1e6))
    .option('--sizes <SIZES>', 'the group sizes allowed, such as 1-4 or 2,3,5 (default: 1-4)', groupSizes);
  addArrayOptions(command)
    .option('--spacings <FROM-TO>', 'give each group its own spacing, in the same aperture', spacingRange)
    .option('--weights', 'choose the order for the best weights at each scan');
  addWeightOptions(command).addOption(
    new Option('--method <KIND>', 'default: exact wherever it can be').choices(['exact', 'heuristic']),
  );
  addBudgetOptions(command)
    .option('--best <N>', 'list the best N designs (default: 1)', whole(1, 1000))
    .option('--histogram [FILE]', 'count the orders by maximum scan (slow); .csv, .svg or .png')
    .option('--threads <N>', 'for an exact search (default: one for each core)', whole(1, 256))
    .option('--checkpoint <FILE>', 'keep an exact search in this .json file, and resume from it')
    .option('--queue <URL>', 'leave an exact search to workers, such as redis://host:6379', queueAddress)
    .option('--out <ARRAY>', 'save the best design; .yaml or .json')
    .option('--table <FILE>', 'with --weights, save the beam table; .json or .csv')
    .action((options: Options) => run(options, session));
}

function run(options: Options, session: Session): Promise<void> {
  const search: OrderSearch = { groups: groupsOf(options), ...arraySettings(options) };
  if ((options.shifters ?? sum(options.groups?.map(({ count }) => count) ?? [])) === 1)
    throw new InputError('one shifter cannot steer a beam; give at least two groups');
  const exactOnly = { histogram: options.histogram, checkpoint: options.checkpoint, queue: options.queue };
  const { table, phaseOnly, pointing, directivityLoss } = options;
  if (!options.weights)
    refuse(
      { table, 'phase-only': phaseOnly, pointing, 'directivity-loss': directivityLoss },
      'needs --weights',
    );

  if (options.weights || options.spacings) {
    const method = options.method === 'exact' || undefined;
    refuse(
      { ...exactOnly, 'method exact': method, best: options.best },
      'cannot go with --spacings or --weights',
    );
    return runLineSearch(search, options, session);
  }
  const isAsked = options.method === 'exact' || Object.values(exactOnly).some(Boolean);
  const fits =
    countOrders(search.groups) <=
    Math.min(MOST_EXACT_ORDERS, SAFE_ORDERS_PER_SECOND * (options.seconds ?? Infinity));
  const isExact = options.method !== 'heuristic' && (isAsked || (fits && options.moves === undefined));
  if (isExact) refuse({ moves: options.moves }, 'is for a heuristic search only');
  else refuse(exactOnly, 'is for an exact search only');
  return runOrderSearch(search, isExact, options, session);
}

function groupsOf({ groups, elements, shifters, sizes }: Options): OrderSearch['groups'] {
  if (groups) {
    refuse({ elements, shifters, sizes }, 'cannot go with --groups');
    return groups;
  }
  if (elements === undefined || shifters === undefined) {
    throw new InputError('give --groups, such as 2:6,3:6, or both --elements and --shifters');
  }
  return { elements, shifters, sizes: sizes ?? [1, 2, 3, 4] };
}

/** An option that would have no effect is an error, not something to pass over. */
function refuse(given: Readonly<Record<string, unknown>>, reason: string): void {
  const name = Object.keys(given).find((key) => given[key] !== undefined);
  if (name) throw new InputError(`--${name} ${reason}`);
}
