import { resolve } from 'node:path';
import { writeArray } from '@beambench/formats';
import { newRunFolder } from '../../bench/on-bench.js';
import { option } from '../../engine/fields.js';
import { defineJob } from '../../engine/job.js';
import { folder, seed } from '../../inputs/values.js';
import { type Block, onPage, section } from '../../report/blocks.js';
import type { DemoStep } from './step.js';
import { calibrationStep } from './calibration-step.js';
import { designStep } from './design-step.js';
import { claimDemoFolder } from './folder.js';
import { tuningStep } from './tuning-step.js';

const INTRODUCTION =
  'An array is designed, calibrated and measured, and an antenna is tuned. No hardware was used: the real drivers ' +
  'talked to a virtual board, VNA, turntable and supply, which hide errors and noise from them.';

const NEXT: Block[] = [
  section('Try each step'),
  'Run these in the folder of this report. For real instruments, give --bench a BENCH file.',
  {
    heading: ['Step', 'Command'],
    rows: [
      ['Design', 'beambench search --groups 2:6,3:6'],
      [
        'Calibrate',
        'beambench calibrate array.yaml --bench virtual:uncalibrated --states --scan 12 --out cal.json',
      ],
      [
        'Measure',
        'beambench measure array.yaml --bench virtual:uncalibrated --scan 12 --calibration cal.json',
      ],
      ['Diagnose', 'beambench diagnose array.yaml before/scan_0.csv --scan 0'],
      ['Tune', 'beambench tune --bench virtual:dual-band --target 740MHz --target 1960MHz'],
    ],
  },
];

export default defineJob({
  input: {
    out: option(folder.optional(), 'the run folder (default: a new one under runs/)'),
    seed: option(seed, "for the virtual benches' errors and noise"),
  },

  async run({ out, seed }, context) {
    const { runs, array, report } = await claimDemoFolder(out ?? newRunFolder(context));
    const designed = await designStep();
    const calibrated = await calibrationStep(designed.design, runs, seed, context);
    const tuned = await tuningStep(seed, context);
    await context.save(array, writeArray(designed.design));
    return {
      result: { report: resolve(report), array, ...designed.result, ...calibrated.result, ...tuned.result },
      isVirtual: true,
      page: report,
      steps: [designed, calibrated, tuned],
    };
  },

  report: ({ steps }) => ({
    title: 'beambench demo',
    blocks: [onPage(() => [INTRODUCTION]), ...steps.flatMap(stepBlocks), onPage(() => NEXT)],
  }),
});

function stepBlocks({ heading, idea, found, blocks }: DemoStep<object>, i: number): Block[] {
  return [section(`${i + 1}. ${heading}`), onPage(() => [idea]), found, ...blocks];
}
