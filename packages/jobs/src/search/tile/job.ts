import { toArrayFile } from '@beambench/formats';
import {
  buildArray,
  confirmAndPrice,
  designOfTiles,
  searchTiles,
  simulateUvMap,
  steerBeam,
} from '@beambench/kernel';
import { z } from 'zod';
import { option } from '../../engine/fields.js';
import { defineJob } from '../../engine/job.js';
import { angle, decibels, list, number, output, whole } from '../../inputs/values.js';
import { facts, figure } from '../../report/blocks.js';
import { asFigure } from '../../report/page.js';
import { counted, fixed } from '../../report/words.js';
import { bestSoFar } from '../best-so-far.js';
import { assumptions, bestFound, penaltyBlocks, sideLobeText } from '../blocks.js';
import { arrayInput, arraySettings, budgetInput, sideLobeLimit } from '../inputs.js';
import { type ArrayContents, asArray } from '../outputs.js';
import { besideTiling, tileSizes } from './figure.js';

/** Of `seconds`, this share is left for verifying the result. */
const VERIFYING = 0.2;

/** One number stands for a square. */
const size = list(number, /[x×*]/i)
  .refine(({ length }) => length <= 2, 'give COLUMNSxROWS, such as 30x30')
  .transform((sides): [columns: number, rows: number] => [sides[0], sides[sides.length - 1]]);

export default defineJob({
  input: {
    size: option(size, 'the elements along x and y, such as 30x30', { value: 'COLUMNSxROWS' }),
    scanDeg: option(angle, 'from broadside, in every plane'),
    sllDb: sideLobeLimit,
    scanLossDb: option(decibels.default(3.2), 'the most, anywhere on the cone'),
    shapes: option(z.enum(['rectangles', 'polyominoes']).default('rectangles'), 'of the tiles'),
    largest: option(whole(1, 4096).default(36), 'the most elements in a tile'),
    out: option(output.optional(), 'save the design', { value: 'ARRAY' }),
    plot: option(output.optional(), 'draw the tiling beside its worst u-v pattern'),
    ...arrayInput,
    ...budgetInput,
  },

  async run(input, context) {
    const { scanDeg, shapes, seconds, moves, seed } = input;
    const [columns, rows] = input.size;
    const limits = { sllLimitDb: input.sllDb, scanLossLimitDb: input.scanLossDb, largestTile: input.largest };
    const search = { ...arraySettings(input), ...limits, columns, rows, scanDeg, shapes };

    const startMs = performance.now();
    const tiling = await searchTiles(search, {
      seconds: seconds && Math.max(0.001, seconds * (1 - VERIFYING)),
      moves,
      seed,
      signal: context.signal,
      onProgress: (fewest, spent) => {
        context.progress('Tiling', spent, 1, counted(fewest, 'phase shifter'));
      },
    });
    const searchMs = performance.now() - startMs;
    const design = designOfTiles(search, tiling.map, input.frequencyHz);
    const price = confirmAndPrice(design, { scanDeg, ...tiling });
    const largestTile = Math.max(...tileSizes(tiling.map).values());
    const array: ArrayContents = toArrayFile(design);
    return {
      ...bestSoFar({ ...tiling, largestTile, limits, exact: false, seed, searchMs, price, array }, context),
      isMet: tiling.meetsLimits,
      design,
    };
  },

  report({ result, design }, { size: [columns, rows], scanDeg, seed }) {
    const { shifters, map, sllDb, phiDeg, limits } = result;
    const plane = sllDb === null ? '' : `, at φ = ${phiDeg}°`;
    const lobes = sllDb === null ? 'no side lobe' : `SLL ${fixed(sllDb, 1, ' dB')}`;
    const title = `${counted(shifters, 'tile')}, scanned to ${scanDeg}° in the worst plane (φ = ${phiDeg}°): ${lobes}`;
    return {
      title,
      blocks: [
        facts(
          ['Phase shifters', `${shifters}, for ${counted(columns * rows, 'element')}`],
          ['Worst SLL', `${sideLobeText(sllDb)}${plane} (the limit is ${limits.sllLimitDb} dB)`],
          [
            'Worst scan loss',
            `${fixed(result.scanLossDb, 2, ' dB')} (the limit is ${limits.scanLossLimitDb} dB)`,
          ],
          ['Largest tile', `${counted(result.largestTile, 'element')} (the limit is ${limits.largestTile})`],
        ),
        ...penaltyBlocks(result.price, scanDeg),
        assumptions(design),
        result.meetsLimits
          ? bestFound(result.moves, seed, result.searchMs)
          : 'Even a phase shifter for each element misses the limits; try a lower --edge or --spacing, or a higher --scan-loss.',
        figure('tiling', ({ uvFigure }) => {
          const beam = steerBeam(buildArray(design), { scanDeg, phiDeg });
          return besideTiling(uvFigure(simulateUvMap(beam), title), map);
        }),
      ],
    };
  },

  outputs: { out: asArray, plot: asFigure() },
});
