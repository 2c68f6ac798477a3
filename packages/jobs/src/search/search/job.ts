import { toArrayFile } from '@beambench/formats';
import { InputError, type OrderSearch, sum } from '@beambench/kernel';
import { defineJob } from '../../engine/job.js';
import { csvOf } from '../../report/csv.js';
import { asFigure } from '../../report/page.js';
import { bestSoFar } from '../best-so-far.js';
import { arraySettings } from '../inputs.js';
import { type ArrayContents, asArray, asBeamTable } from '../outputs.js';
import { searchInput, type SearchInput } from './input.js';
import { searchOrdersAlone } from './orders.js';
import { searchReport } from './report.js';
import { searchSpacingsAndWeights } from './spacings-and-weights.js';

export default defineJob({
  input: searchInput,

  async run(input, context) {
    const search = { groups: groupsOf(input), ...arraySettings(input) };
    const find = input.weights || input.spacings ? searchSpacingsAndWeights : searchOrdersAlone;
    const { result, design } = await find(search, input, context);
    const array: ArrayContents = toArrayFile(design);
    return {
      ...bestSoFar({ ...result, array }, context, context.signal.aborted && !result.exact),
      isMet: result.maxScanDeg !== null,
      design,
    };
  },

  report: searchReport,

  outputs: {
    out: asArray,
    table: asBeamTable,
    histogram: {
      csv: ({ result: { histogram = [] } }) =>
        csvOf([
          ['max_scan_deg', 'orders', 'designs'],
          ...histogram.map(({ maxScanDeg, orders, designs }) => [maxScanDeg, orders, designs]),
        ]),
      ...asFigure(),
    },
  },
});

function groupsOf({ groups, elements, shifters, sizes }: SearchInput): OrderSearch['groups'] {
  if ((shifters ?? sum(groups?.map(({ count }) => count) ?? [])) === 1)
    throw new InputError('one phase shifter cannot steer a beam; give at least two groups');
  if (groups) return groups;
  if (elements === undefined || shifters === undefined)
    throw new InputError('give --groups, such as 2:6,3:6, or both --elements and --shifters');
  return { elements, shifters, sizes };
}
