import { beamTableOf, parseAngleDeg, parseNumber } from '@beambench/formats';
import {
  type ArrayDesign,
  type BeamMask,
  type BeamNull,
  type BoardStates,
  buildArray,
  confirmAndPrice,
  dbToAmplitude,
  hasDirectivity,
  InputError,
  maximumScanDeg,
  synthesize,
} from '@beambench/kernel';
import { withChosenBench } from '../../bench/open-bench.js';
import { argument, option } from '../../engine/fields.js';
import { defineJob, type Input } from '../../engine/job.js';
import { boardChoice } from '../../inputs/bench.js';
import { arrayFile, calibrationFile } from '../../inputs/files.js';
import { angles, kind, output, repeated } from '../../inputs/values.js';
import { note } from '../../report/blocks.js';
import { asFigure } from '../../report/page.js';
import { fixed } from '../../report/words.js';
import { limitsTable } from '../beam-limits.js';
import { bestSoFar } from '../best-so-far.js';
import { assumptions, type Level, type Penalty, penaltyBlocks } from '../blocks.js';
import { orObject, sideLobeLimit, weightInput, weightLimits } from '../inputs.js';
import { asBeamTable, tableContents } from '../outputs.js';
import { beamFigure, type BeamFigures, beamsTable, verdict } from './report.js';

const NULL_DB = -40;

const beamNull = kind('DEG[:DB]', (given): BeamNull => {
  const fields = given.split(':');
  if (fields.length > 2) throw new InputError('give DEG or DEG:DB, such as 30:-50');
  return { atDeg: parseAngleDeg(fields[0]), levelDb: parseNumber(fields.at(1) ?? NULL_DB, 'dB') };
});

const beamMask = kind('FROM:TO:DB', (given): BeamMask => {
  const fields = given.split(':');
  if (fields.length !== 3) throw new InputError('give FROM:TO:DB, such as 20:40:-25');
  const [from, to, level] = fields;
  return { fromDeg: parseAngleDeg(from), toDeg: parseAngleDeg(to), levelDb: parseNumber(level, 'dB') };
});

const boardInput = {
  bench: option(
    boardChoice.optional(),
    "choose among the states of this bench's board; nothing is connected",
  ),
  calibration: option(calibrationFile.optional(), 'with --bench, use the states as calibrate measured them', {
    needs: ['bench'],
  }),
};

export default defineJob({
  input: {
    array: argument('ARRAY', arrayFile, 'an ARRAY file, of a linear array'),
    scansDeg: option(
      angles.optional(),
      'such as 0,6,12 or -12:12:0.5 (default: every 0.1° that can be reached)',
      {
        flag: 'scan',
      },
    ),
    sllDb: sideLobeLimit,
    nulls: option(
      repeated(orObject(beamNull, 'atDeg', 'levelDb')).optional(),
      `a null, by default of ${NULL_DB} dB`,
      {
        flag: 'null',
      },
    ),
    masks: option(
      repeated(orObject(beamMask, 'fromDeg', 'toDeg', 'levelDb')).optional(),
      'a lower limit between two angles',
      { flag: 'mask' },
    ),
    ...boardInput,
    out: option(output.optional(), 'save the beam table, of which steer reads the JSON', { value: 'TABLE' }),
    plot: option(output.optional(), 'draw the widest beam against plain steering'),
    ...weightInput,
  },

  async run(input, context) {
    const { scansDeg, sllDb: sllLimitDb, nulls, masks } = input;
    const design = input.array.value;
    const array = buildArray(design);
    const board = await boardOf(input, design);
    const limits = { sllLimitDb, ...weightLimits(input) };
    const request = { ...limits, nulls, masks, board };

    let done = 0;
    const { beams, maxScanDeg, limitedBy } = await synthesize(
      array,
      { ...request, scansDeg },
      {
        signal: context.signal,
        onBeam: ({ scanDeg, sllDb }) => {
          // The side lobes' field grows about in step with the scan, until it meets the limit.
          const used = Math.min(1, dbToAmplitude((sllDb ?? -Infinity) - sllLimitDb));
          const [count, total] = scansDeg ? [++done, scansDeg.length] : [used, 1];
          context.progress('Synthesising', count, total, `at ${fixed(scanDeg, 1, '°')}`);
        },
      },
    );
    const widest = beams.reduce((a, b) => (Math.abs(b.scanDeg) >= Math.abs(a.scanDeg) ? b : a));
    const broadside =
      beams.find(({ scanDeg }) => scanDeg === 0) ??
      (await synthesize(array, { ...request, scansDeg: [0] })).beams[0];
    const weights = { scanned: widest.weights, broadside: broadside.weights };
    const { fullArray, ...own } = confirmAndPrice(design, {
      scanDeg: widest.scanDeg,
      sllDb: widest.sllDb,
      weights,
    });

    const levelOf = ({ directivityDbi }: { directivityDbi: number }): Level =>
      hasDirectivity(array) ? { directivityDbi } : { directivityDbi: null, peakDb: directivityDbi };
    const price: Penalty = { ...own, ...levelOf(own), fullArray: { ...fullArray, ...levelOf(fullArray) } };
    const table = tableContents(beamTableOf(design, beams, board));
    const figures = (table.reached ?? []).map((reached, i): BeamFigures => {
      const { peakDeg, hpbwDeg } = beams[i];
      return { ...reached, peakDeg, hpbwDeg, ...levelOf(beams[i]) };
    });
    const plainMaxScanDeg = maximumScanDeg(array, sllLimitDb);
    return {
      ...bestSoFar(
        { maxScanDeg, limitedBy, plainMaxScanDeg, exact: false, price, limits, beams: figures, table },
        context,
      ),
      isMet: beams.every(({ misses }) => misses.length === 0),
      widest,
    };
  },

  report: ({ result, widest }, { array, scansDeg }) => ({
    title: `Beams for ${array.shortName}`,
    blocks: [
      beamsTable(result.limits, result.beams),
      limitsTable(result.limits, result.beams),
      ...penaltyBlocks(result.price, widest.scanDeg),
      assumptions(array.value),
      result.price.directivityDbi === null &&
        note(
          "single cuts give no directivity, so levels are in the element patterns' own reference, for the same power into the elements",
        ),
      verdict(result, scansDeg !== undefined),
      'The weights are the best found, and not proven best.',
      beamFigure(array.value, widest, result.limits.sllLimitDb),
    ],
  }),

  outputs: { out: asBeamTable, plot: asFigure() },
});

async function boardOf(
  { bench, calibration }: Input<typeof boardInput>,
  design: ArrayDesign,
): Promise<BoardStates | undefined> {
  if (!bench) return undefined;
  const { boardFor, calibrationAt } = await import('@beambench/procedures');
  const board = await withChosenBench(bench, { underTest: design, seed: 1 }, (opened) =>
    boardFor(opened, buildArray(design)),
  );
  return { ...board, errors: calibration && calibrationAt(calibration.value, design.frequencyHz) };
}
