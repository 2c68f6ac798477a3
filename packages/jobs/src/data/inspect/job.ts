import { z } from 'zod';
import { argument, option } from '../../engine/fields.js';
import { defineJob } from '../../engine/job.js';
import { dataFile } from '../../inputs/files.js';
import { output } from '../../inputs/values.js';
import { facts, note } from '../../report/blocks.js';
import { asFigure, asPage } from '../../report/page.js';
import { chosen, PATTERN_CHOICES, type PatternChoice, patternInput } from '../choose.js';
import { HOLDS, open, type Opened, openInput, type OpenOptions, refuseUnused } from '../open.js';
import type { Described, Noted } from '../views.js';
import { type CurvesResult, inspectCurves } from './curves.js';
import { inspectNetwork, inspectSweep, type NetworkResult, type SweepResult } from './networks.js';
import { inspectPatterns, type PatternResult } from './patterns.js';

type Contents = PatternResult | NetworkResult | SweepResult | CurvesResult;
export type InspectResult = Noted<Contents> & Pick<Opened, 'format'>;

export default defineJob({
  input: {
    file: argument('FILE', dataFile, 'a network or pattern file, or a folder of Touchstone files'),
    out: option(output.optional(), 'one plot, or a page of them all'),
    plot: option(z.enum(['db', 'phase', 'smith', 'polar', 'map']).optional(), 'which to draw'),
    ...openInput,
    ...patternInput,
  },

  run(input) {
    const file = open(input.file, input);
    const described = describe(file, input.file.shortName, input);
    const result: InspectResult = { format: file.format, ...described.result };
    return { ...described, result };
  },

  report: ({ result, ...found }, { file }) => ({
    title: file.shortName,
    blocks: [facts(['Format', result.format], ...found.facts), ...result.notes.map(note), ...found.blocks],
  }),

  outputs: { out: { ...asFigure(({ plot }: { plot?: string }) => plot), ...asPage } },
});

function describe(file: Opened, title: string, options: OpenOptions & PatternChoice): Described<Contents> {
  if (file.kind === 'pattern') return inspectPatterns(chosen(file, options), title);
  refuseUnused(options, PATTERN_CHOICES, HOLDS[file.kind]);
  if (file.kind === 'curves') return inspectCurves(file, title);
  return file.kind === 'sweep' ? inspectSweep(file, title, options) : inspectNetwork(file, title, options);
}
