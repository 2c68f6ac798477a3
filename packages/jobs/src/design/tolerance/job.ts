import { setImmediate } from 'node:timers/promises';
import {
  amplitudeToDb,
  buildArray,
  realBeam,
  sideLobeLevelDb,
  THESIS_DEFAULTS,
  toleranceTrials,
  yieldOf,
} from '@beambench/kernel';
import { argument, option } from '../../engine/fields.js';
import { defineJob } from '../../engine/job.js';
import { arrayFile } from '../../inputs/files.js';
import { angle, angles, decibels, frequency, output, seed, share, whole } from '../../inputs/values.js';
import { facts, figure } from '../../report/blocks.js';
import { csvOf } from '../../report/csv.js';
import { asFigure, asPage } from '../../report/page.js';
import { counted, fixed, percent } from '../../report/words.js';
import { hardwareInput, warnOfNoise, withHardware } from '../hardware.js';

const POINTS_DRAWN = 500;

/** The trials give the floor for an array that has no side lobe. */
const FLOOR_DB = amplitudeToDb(0);
const levelOrNone = (sllDb: number): number | null => (sllDb > FLOOR_DB ? sllDb : null);

export default defineJob({
  input: {
    array: argument('ARRAY', arrayFile, 'an ARRAY file'),
    scansDeg: option(angles.default([0]), 'each array must meet the limit at all of these', { flag: 'scan' }),
    phiDeg: option(angle.default(0), 'the plane of the scan'),
    frequencyHz: option(frequency.optional(), "default: the array's own"),
    gainErrorDb: option(decibels.default(0.5), "the standard deviation of a channel's gain"),
    phaseErrorDeg: option(angle.default(5), "the standard deviation of a channel's phase"),
    failureRate: option(share.default(0), 'the chance that a channel is dead'),
    sllDb: option(decibels.default(THESIS_DEFAULTS.sllLimitDb), 'the side-lobe limit'),
    yield: option(share.optional(), 'exit with 1 below this yield, such as 95%'),
    trials: option(whole(1, 1e6).default(1000), 'how many arrays to draw'),
    seed: option(seed, 'the same seed gives the same arrays'),
    out: option(output.optional(), 'yield against the limit'),
    ...hardwareInput,
  },

  async run(input, context) {
    const {
      gainErrorDb: gainDb,
      phaseErrorDeg: phaseDeg,
      failureRate,
      sllDb: sllLimitDb,
      trials,
      seed,
    } = input;
    const design = withHardware(input.array.value, input);
    warnOfNoise(design, context);
    const array = buildArray(design, input.frequencyHz);
    const scans = input.scansDeg.map((scanDeg) => ({ scanDeg, phiDeg: input.phiDeg }));

    const levelsDb: number[] = [];
    for (const level of toleranceTrials(array, scans, {
      gainDb,
      phaseDeg,
      failureRate,
      sllLimitDb,
      trials,
      seed,
    })) {
      context.progress('Trials', levelsDb.push(level), trials);
      await setImmediate(undefined, { signal: context.signal });
    }
    const { yield: passed, interval, sllDb: sortedDb } = yieldOf(levelsDb, sllLimitDb);
    const nominalDb = Math.max(...scans.map((scan) => sideLobeLevelDb(realBeam(array, scan)) ?? -Infinity));
    const metBy = (part: number): number | null => levelOrNone(sortedDb[Math.ceil(part * trials) - 1]);
    return {
      result: {
        yield: passed,
        yieldInterval: interval,
        nominalSllDb: levelOrNone(nominalDb),
        medianSllDb: metBy(0.5),
        sllDbAt95Percent: metBy(0.95),
        trials,
        seed,
      },
      isMet: passed >= (input.yield ?? 0),
      /** The share of arrays that meet each level. Those with no side lobe count towards all. */
      curve: Array.from(sortedDb, (sllDb, i) => [sllDb, (i + 1) / trials]).filter(
        ([sllDb]) => sllDb > FLOOR_DB,
      ),
    };
  },

  report({ result, isMet, curve }, { array, gainErrorDb, phaseErrorDeg, failureRate, sllDb, ...input }) {
    const errors = `${gainErrorDb} dB and ${phaseErrorDeg}° RMS${failureRate > 0 ? `, ${percent(failureRate)} dead` : ''}`;
    const title = `${array.shortName} with errors of ${errors}`;
    const level = (db: number | null): string => (db === null ? 'no side lobe' : fixed(db, 2, ' dB'));
    const drawn = curve.filter(
      (_, i) => i % Math.ceil(curve.length / POINTS_DRAWN) === 0 || i === curve.length - 1,
    );
    return {
      title,
      blocks: [
        facts(
          ['Errors', `${errors}, in ${counted(result.trials, 'trial')}`],
          [
            `Yield at ${sllDb} dB`,
            `${percent(result.yield)} (95 % sure: ${result.yieldInterval.map(percent).join(' to ')})`,
          ],
          ['Side lobes without errors', level(result.nominalSllDb)],
          ['Half of arrays meet', level(result.medianSllDb)],
          ['95 % of arrays meet', level(result.sllDbAt95Percent)],
        ),
        !isMet && `The yield is below ${percent(input.yield ?? 0)}.`,
        figure('yield', ({ lineFigure }) =>
          lineFigure(
            [
              { name: 'Yield', x: drawn.map(([db]) => db), y: drawn.map(([, part]) => 100 * part) },
              { name: `${sllDb} dB`, x: [sllDb, sllDb], y: [0, 100], style: 'dashed' },
            ],
            { title, xLabel: 'Side-lobe limit (dB)', yLabel: 'Yield (%)' },
          ),
        ),
      ],
    };
  },

  outputs: { out: { csv: ({ curve }) => csvOf([['sll_db', 'yield'], ...curve]), ...asFigure(), ...asPage } },
});
