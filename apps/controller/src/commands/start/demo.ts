import { writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { writeArray } from '@beambench/formats';
import { renderReport, type Report } from '@beambench/plots';
import type { Command } from 'commander';
import { newRunFolder } from '../../benches.js';
import { seed } from '../../options.js';
import type { Session } from '../../session.js';
import { paragraphs } from '../../terminal/text.js';
import { calibrationAct } from './calibration-act.js';
import { claimDemoFolder } from './demo-folder.js';
import { designAct } from './design-act.js';
import { tuningAct } from './tuning-act.js';

const INTRODUCTION =
  'An array is designed, calibrated and measured, and an antenna is tuned. No hardware was used: the real drivers ' +
  'talked to a virtual board, VNA, turntable and supply, which hide errors and noise from them.';

const NEXT: Report['sections'][number] = {
  heading: 'Try each step',
  blocks: [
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
  ],
};

interface Options {
  readonly out?: string;
  readonly seed: number;
}

export function define(command: Command, session: Session): void {
  command
    .option('--out <DIR>', 'the run folder (default: a new one under runs/)')
    .option('--seed <N>', "for the virtual benches' errors and noise", seed, 1)
    .action((options: Options) => run(options, session));
}

async function run({ out = newRunFolder('demo'), seed }: Options, session: Session): Promise<void> {
  const folder = await claimDemoFolder(out);
  const designed = await designAct();
  const acts = [
    designed,
    await calibrationAct(designed.design, folder.runs, seed, session),
    await tuningAct(seed, session),
  ];
  const sections = [{ blocks: [INTRODUCTION] }, ...acts.flatMap((act) => act.sections), NEXT];
  await writeFile(folder.array, writeArray(designed.design));
  await writeFile(folder.report, renderReport({ title: 'beambench demo', sections }));

  const report = resolve(folder.report);
  session.answer({
    json: acts.reduce((json, act) => ({ ...json, ...act.json }), { report }),
    text: paragraphs(...acts.map(({ text }) => text), `All instruments were virtual.\nReport: ${report}`),
  });
}
