import { resolve } from 'node:path';
import { writeCalibration } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { calibrate, type CalibrateOptions } from '@beambench/procedures';
import { benchInput, inRun, runInput } from '../../bench/on-bench.js';
import { runBlocks, runFacts } from '../../bench/run-report.js';
import { checkWritable } from '../../engine/disk.js';
import { argument, option } from '../../engine/fields.js';
import { defineJob } from '../../engine/job.js';
import { arrayFile } from '../../inputs/files.js';
import { angle, angles, flag, folder } from '../../inputs/values.js';
import { distanceOption } from '../channel-report.js';
import { calibrationBlocks } from './report.js';

export default defineJob({
  input: {
    array: argument('ARRAY', arrayFile, 'an ARRAY file'),
    angleDeg: option(angle.default(0), 'where the receiver is, from broadside; a positioner turns there'),
    distanceM: distanceOption,
    powerOnly: option(flag, 'use no phase: four sweeps a channel', { conflicts: ['states'] }),
    states: option(flag, 'also measure each state of every phase shifter and attenuator'),
    scansDeg: option(angles.optional(), 'with --states, only the states that beams at these scans can use', {
      flag: 'scan',
      needs: ['states'],
    }),
    ...benchInput,
    ...runInput,
    out: option(
      folder.optional(),
      'the run folder (default: a new one under runs/), or a .json file for a copy of the table',
      { value: 'PATH' },
    ),
  },

  async run(input, context) {
    const { array, angleDeg, distanceM, powerOnly: isPowerOnly, scansDeg } = input;
    const { copy, out } = placesOf(input);
    if (copy !== undefined && !input.dryRun)
      await checkWritable(copy, [...array.paths, ...input.bench.paths]);
    const states = input.states ? (scansDeg ? { scansDeg } : 'all') : undefined;
    const onProgress = (done: number, total: number): void => {
      context.progress('Calibrating', done, total);
    };
    const { value, folder, record, page } = await inRun(
      { ...input, out },
      // A run that is resumed writes the same copy, from wherever that is.
      {
        ...context,
        origin: { ...context.origin, arguments: { ...context.origin.arguments, out: copy && resolve(copy) } },
      },
      { underTest: array.value, distanceM },
      (bench, run) =>
        calibrate(array.value, bench, { ...run, angleDeg, distanceM, isPowerOnly, states, onProgress }),
    );
    const { calibration, channels, doubts } = value;
    if (copy !== undefined) await context.save(copy, writeCalibration(calibration));
    return {
      result: {
        calibration: copy ?? value.file,
        run: folder,
        report: page,
        method: calibration.method,
        sweeps: value.sweeps,
        frequencyHz: value.frequencyHz,
        channels,
        reliable: doubts.length === 0,
        doubts,
        distanceM: value.distanceM,
        suggestedDistanceM: value.suggestedDistanceM,
        edgeExcessDb: value.edgeExcessDb,
        examinedChannels: value.examined.map((channel) => channel + 1),
        ...runFacts(record),
      },
      // 180° is a phase like any other, and is corrected. A dead channel or a stuck bit cannot be.
      isMet: doubts.length === 0 && channels.every(({ fault }) => !fault || fault === 'reversed'),
      page,
      calibrated: value,
      record,
    };
  },

  report: ({ result, calibrated, record }, { array }) => ({
    title: `Calibration of ${array.shortName}`,
    blocks: [
      ...calibrationBlocks(calibrated, array.value),
      ...runBlocks(record),
      result.reliable
        ? `Give steer or measure --calibration ${result.calibration}`
        : `The table is kept in ${result.calibration}`,
    ],
  }),

  recorded({ array, angleDeg, distanceM, isPowerOnly, states }) {
    const chosen = states as CalibrateOptions['states'];
    const scansDeg = typeof chosen === 'object' ? chosen.scansDeg : undefined;
    return { array, angleDeg, distanceM, powerOnly: isPowerOnly, states: chosen !== undefined, scansDeg };
  },
});

/** `out` names either the run's folder, or a copy of the table. */
function placesOf({ out, resume }: { out?: string; resume?: string }): { out?: string; copy?: string } {
  if (out === undefined || /\.json$/i.test(out)) return { copy: out };
  if (resume !== undefined)
    throw new InputError('a run is resumed in its own folder, so --out can only name a .json file');
  if (/\.(ya?ml|csv|html|svg|png)$/i.test(out))
    throw new InputError(`cannot tell what to write to ${out}; name a folder, or a .json file`);
  return { out };
}
