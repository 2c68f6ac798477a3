// `search` with a spacing for each group, the best weights for each scan, or both.
import { beamTableOf } from '@beambench/formats';
import {
  annealLine,
  buildArray,
  confirmAndPrice,
  designOfLine,
  InputError,
  type LineSearch,
  type OrderSearch,
  sideLobeLevelDb,
  steerBeam,
  synthesize,
  type SynthesizedBeam,
} from '@beambench/kernel';
import type { Context } from '../../engine/job.js';
import { fixed } from '../../report/words.js';
import { wavelengthsOf, weightLimits } from '../inputs.js';
import { tableContents } from '../outputs.js';
import type { Found } from './found.js';
import type { SearchInput } from './input.js';

/** How long the beam table may still take after Ctrl-C. */
const GRACE_MS = 3000;

export async function searchSpacingsAndWeights(
  groups: OrderSearch,
  input: SearchInput,
  context: Context,
): Promise<Found> {
  const { frequencyHz, seconds, seed } = input;
  if (input.method === 'exact')
    throw new InputError('--method exact cannot be used with --spacings or --weights');
  const [least, most] = input.spacings?.map((end) => wavelengthsOf(end, frequencyHz)) ?? [];
  const search: LineSearch = {
    ...groups,
    spacings: input.spacings && [least, most],
    weights: input.weights ? weightLimits(input) : undefined,
  };

  const startMs = performance.now();
  const { best, orders, moves } = await annealLine(search, {
    seconds,
    moves: input.moves,
    seed,
    signal: context.signal,
    onProgress: ({ maxScanDeg }, spent) => {
      context.progress('Searching', spent, 1, `best ${fixed(maxScanDeg, 1, '°')}`);
    },
  });
  const searchMs = performance.now() - startMs;
  const design = designOfLine(search, best, frequencyHz);
  const array = buildArray(design);
  const limits = { sllLimitDb: input.sllDb, ...search.weights };

  // Even after Ctrl-C: the search has tried only the widest scans, and the rest are needed to claim them.
  const signal = afterGrace(context.signal);
  const onBeam = ({ scanDeg }: SynthesizedBeam): void => {
    context.progress('Synthesising', Math.min(1, Math.abs(scanDeg) / (best.maxScanDeg ?? 90) || 0), 1);
  };
  const synthesis = search.weights && (await synthesize(array, limits, { signal, onBeam }));
  if (synthesis && signal.aborted)
    context.warn('the beam table was cut short; run synthesize on the ARRAY file for the full scan');

  const { maxScanDeg } = synthesis ?? best;
  const scanDeg = maxScanDeg ?? 0;
  const [scanned, broadside] = [scanDeg, 0].map((at) => synthesis?.beams.find((beam) => beam.scanDeg === at));
  const sllDb = scanned ? scanned.sllDb : sideLobeLevelDb(steerBeam(array, { scanDeg }));
  const weights = scanned && broadside && { scanned: scanned.weights, broadside: broadside.weights };
  const price = confirmAndPrice(design, { scanDeg, sllDb, weights });
  const table = synthesis && tableContents(beamTableOf(design, synthesis.beams));
  return {
    result: { ...best, maxScanDeg, sllDb, orders, exact: false, moves, seed, searchMs, price, limits, table },
    design,
  };
}

function afterGrace(signal: AbortSignal): AbortSignal {
  if (signal.aborted) return AbortSignal.timeout(GRACE_MS);
  const late = new AbortController();
  signal.addEventListener('abort', () => {
    setTimeout(() => {
      late.abort();
    }, GRACE_MS).unref();
  });
  return late.signal;
}
