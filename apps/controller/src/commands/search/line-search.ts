// `search` with a spacing for each group, the best weights for each scan, or both.
import { beamTableOf } from '@beambench/formats';
import {
  annealLine,
  buildArray,
  confirmAndPrice,
  designOfLine,
  type LineSearch,
  type OrderSearch,
  sideLobeLevelDb,
  steerBeam,
  synthesize,
  type SynthesizedBeam,
} from '@beambench/kernel';
import { prepareOutput, wrote } from '../../files.js';
import { EXIT, type Session } from '../../session.js';
import { facts, fixed, orderText, paragraphs } from '../../terminal/text.js';
import {
  ARRAY_WRITERS,
  type ArrayOptions,
  budgetOf,
  type BudgetOptions,
  TABLE_WRITERS,
  wavelengthsOf,
  weightLimits,
  type WeightOptions,
} from './shared-options.js';
import { bestFound, priceText } from './wording.js';

/** How long the beam table may still take after Ctrl-C. */
const GRACE_MS = 3000;

export interface LineOptions extends ArrayOptions, BudgetOptions, WeightOptions {
  readonly spacings?: [string, string];
  readonly weights?: boolean;
  readonly out?: string;
  readonly table?: string;
}

export async function runLineSearch(
  groups: OrderSearch,
  options: LineOptions,
  session: Session,
): Promise<void> {
  const [least, most] = options.spacings?.map((end) => wavelengthsOf(end, options.frequency)) ?? [];
  const search: LineSearch = {
    ...groups,
    spacings: options.spacings && [least, most],
    weights: options.weights ? weightLimits(options) : undefined,
  };
  const saveArray = await prepareOutput(options.out, ARRAY_WRITERS);
  const saveTable = await prepareOutput(options.table, TABLE_WRITERS);

  const startMs = performance.now();
  const { best, orders, moves } = await annealLine(search, {
    ...budgetOf(options, session),
    onProgress: ({ maxScanDeg }, spent) => {
      session.progress.show('Searching', spent, 1, `best ${fixed(maxScanDeg, 1, '°')}`);
    },
  });
  const searchMs = performance.now() - startMs;
  const design = designOfLine(search, best, options.frequency);
  const array = buildArray(design);
  // Even after Ctrl-C: the search has tried only the widest scans, and the rest are needed to claim them.
  const signal = afterGrace(session.signal);
  const onBeam = ({ scanDeg }: SynthesizedBeam): void => {
    session.progress.show('Synthesising', Math.min(1, Math.abs(scanDeg) / (best.maxScanDeg ?? 90) || 0), 1);
  };
  const table =
    search.weights &&
    (await synthesize(array, { ...search.weights, sllLimitDb: options.sll }, { signal, onBeam }));
  if (table && signal.aborted)
    session.warn('the beam table was cut short; run synthesize on the ARRAY file for the full scan');
  const { maxScanDeg } = table ?? best;
  const scanDeg = maxScanDeg ?? 0;
  const [scanned, broadside] = [scanDeg, 0].map((at) => table?.beams.find((beam) => beam.scanDeg === at));
  const sllDb = scanned ? scanned.sllDb : sideLobeLevelDb(steerBeam(array, { scanDeg }));
  const weights = scanned && broadside && { scanned: scanned.weights, broadside: broadside.weights };
  const price = confirmAndPrice(design, { scanDeg, sllDb, weights });
  await saveArray(design);
  if (table) await saveTable(beamTableOf(design, table.beams));

  const spacings = best.spacingsWavelengths?.map((spacing) => fixed(spacing, 3)).join(' ');
  session.answer({
    json: { ...best, maxScanDeg, sllDb, orders, exact: false, moves, seed: options.seed, searchMs, price },
    text: paragraphs(
      facts([
        ['Order', orderText(best.order)],
        ...(spacings ? [['Spacings', `${spacings} λ`] as const] : []),
        [
          'Max scan',
          maxScanDeg === null
            ? `none: ${options.sll} dB is missed even at broadside`
            : fixed(maxScanDeg, 1, '°'),
        ],
        ['SLL there', fixed(sllDb, 2, ' dB')],
      ]),
      priceText(price, scanDeg),
      bestFound(moves, options.seed, searchMs),
      table &&
        maxScanDeg !== null &&
        options.table === undefined &&
        'This scan needs its beam table: save it with --table, or run synthesize on the ARRAY file.',
      wrote(options.out, options.table),
    ),
    exitCode: session.signal.aborted ? EXIT.interrupted : maxScanDeg === null ? EXIT.unmet : EXIT.done,
  });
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
