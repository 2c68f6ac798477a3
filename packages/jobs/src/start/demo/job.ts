import { resolve } from 'node:path';
import { writeArray } from '@beambench/formats';
import { newRunFolder } from '../../bench/on-bench.js';
import { option } from '../../engine/fields.js';
import { defineJob } from '../../engine/job.js';
import { folder, seed } from '../../inputs/values.js';
import { type Block, onPage, section } from '../../report/blocks.js';
import type { Act } from './act.js';
import { calibrationAct } from './calibration-act.js';
import { designAct } from './design-act.js';
import { claimDemoFolder } from './folder.js';
import { tuningAct } from './tuning-act.js';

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
    const designed = await designAct();
    const calibrated = await calibrationAct(designed.design, runs, seed, context);
    const tuned = await tuningAct(seed, context);
    await context.save(array, writeArray(designed.design));
    return {
      result: { report: resolve(report), array, ...designed.result, ...calibrated.result, ...tuned.result },
      isVirtual: true,
      page: report,
      acts: [designed, calibrated, tuned],
    };
  },

  report: ({ acts }) => ({
    title: 'beambench demo',
    blocks: [onPage(() => [INTRODUCTION]), ...acts.flatMap(actBlocks), onPage(() => NEXT)],
  }),
});

function actBlocks({ heading, idea, found, blocks }: Act<object>, i: number): Block[] {
  return [section(`${i + 1}. ${heading}`), onPage(() => [idea]), found, ...blocks];
}
