import { defineJob } from '../../engine/job.js';
import { asFigure, asPage } from '../../report/page.js';
import { type BeamsResult, sweepBeams } from './beams.js';
import type { Swept } from './curves.js';
import { sweepInput } from './input.js';
import { type SizesResult, sweepSizes } from './sizes.js';

export default defineJob({
  input: sweepInput,

  run: (input, context): Promise<Swept<BeamsResult | SizesResult>> =>
    input.sizes ? sweepSizes(input.sizes, input, context) : sweepBeams(input, context),

  report: ({ report }) => report,

  outputs: { out: { csv: ({ csv }) => csv(), ...asFigure(), ...asPage } },
});
