import { InputError, type Pattern } from '@beambench/kernel';
import type { Network } from '@beambench/rf';
import type { Contents, TableOptions } from './contents.js';
import { type TextSource, toText } from './lines.js';
import { rising } from './networks/assemble.js';
import { isCiti, readCiti } from './networks/citi.js';
import { isTouchstone, readTouchstone } from './networks/touchstone.js';
import { isFfs, readFfs } from './patterns/cst.js';
import { isEmquest, readEmquest } from './patterns/emquest.js';
import { isFfe, readFfe } from './patterns/feko.js';
import { isCut, readCut } from './patterns/grasp.js';
import { isFfd, readFfd } from './patterns/hfss.js';
import { isMsi, readMsi } from './patterns/msi.js';
import { isNec, readNec } from './patterns/nec.js';
import { isNsi, readNsi } from './patterns/nsi.js';
import { isSatimoText, isTrx, readSatimoText, readTrx } from './patterns/satimo.js';
import { turntablePatterns } from './patterns/turntable.js';
import { readAnyTable } from './tables/read-table.js';
import { groupsOf } from './tables/table.js';
import { errorAt, type Source } from './text.js';

const MOST_TITLE_LINES = 5;

interface Reader {
  /** `head` is the opening lines that are not blank, trimmed and cut short. */
  readonly matches: (head: string) => boolean;
  /** Decides only when no format's content matches, so that a damaged file gets its own reader's complaint. */
  readonly extension?: RegExp;
  readonly read: (source: TextSource, options: TableOptions) => Contents;
}

const READERS = {
  citi: { matches: isCiti, extension: /^(cti|citi?)$/, read: readCiti },
  'satimo-trx': { matches: isTrx, extension: /^trx$/, read: readTrx },
  satimo: { matches: isSatimoText, read: readSatimoText },
  'cst-ffs': { matches: isFfs, extension: /^ffs$/, read: readFfs },
  feko: { matches: isFfe, extension: /^ffe$/, read: readFfe },
  touchstone: {
    matches: isTouchstone,
    extension: /^([syzhg]\d+p|ts)$/,
    read: (source) => ({ kind: 'network', network: readTouchstone(source) }),
  },
  nsi: { matches: isNsi, read: readNsi },
  nec: { matches: isNec, read: readNec },
  msi: { matches: isMsi, extension: /^(msi|pln)$/, read: readMsi },
  emquest: { matches: isEmquest, read: readEmquest },
  'hfss-ffd': { matches: isFfd, extension: /^ffd$/, read: readFfd },
  grasp: { matches: isCut, extension: /^cut$/, read: readCut },
  table: { matches: () => false, read: readAnyTable },
} satisfies Record<string, Reader>;

type Format = keyof typeof READERS;
export const FORMATS = Object.keys(READERS) as readonly Format[];

export interface ReadOptions extends TableOptions {
  /** By default it is recognised from the content. */
  readonly format?: Format;
}

export type DataFile = Contents & { readonly format: Format; readonly notes: readonly string[] };

/** Any network or pattern file. */
export function readData(source: Source, options: ReadOptions = {}): DataFile {
  if (options.format && !FORMATS.includes(options.format))
    throw new InputError(`there is no format "${options.format}"; there are ${FORMATS.join(', ')}`);
  const { format, text } = recognise(toText(source), options);
  const { notes = [], ...contents } = (READERS[format] as Reader).read(text, options);
  const file = { ...contents, format, notes };
  if (file.kind === 'pattern') return { ...file, patterns: toldApart(file.patterns) };
  if (file.kind === 'sweep') {
    const steps = file.sweep.steps.map((step) => ({ ...step, network: rising(step.network) }));
    return { ...file, sweep: { ...file.sweep, steps } };
  }
  if (file.kind !== 'network') return file;
  const network = rising(file.network);
  return network === file.network
    ? file
    : { ...file, network, notes: [...notes, 'its frequencies were out of order, and are sorted'] };
}

/** S-parameters with their phase, in rising frequency, from any format that holds them. */
export function readNetwork(source: Source, options: ReadOptions = {}): Network {
  const file = readData(source, options);
  if (file.kind !== 'network') throw notA('network', source, file);
  if (file.network.isMagnitudeOnly)
    throw errorAt(source, undefined, 'it has levels but no phase; export it as Touchstone');
  return file.network;
}

/** The patterns in any format that holds them: one for each frequency and label. */
export function readPatterns(source: Source, options: ReadOptions = {}): Pattern[] {
  const file = readData(source, options);
  if (file.kind === 'sweep' && file.sweep.variable === 'angle') return turntablePatterns(file.sweep);
  if (file.kind !== 'pattern') throw notA('pattern', source, file);
  return [...file.patterns];
}

function notA(wanted: string, source: Source, { kind, notes }: DataFile): InputError {
  const held = {
    network: 'a network',
    sweep: 'a sweep of networks',
    pattern: 'a pattern',
    curves: 'plain curves',
  }[kind];
  return errorAt(
    source,
    undefined,
    `it holds ${held}, not a ${wanted}${kind === 'curves' ? `: ${notes.join('; ')}` : ''}`,
  );
}

/** Some formats go by the place of each line, so a title above one of those is blanked. */
function recognise(text: TextSource, { format, columns }: ReadOptions): { format: Format; text: TextSource } {
  const { name, content } = text;
  const readers: Record<Format, Reader> = READERS;
  const opening = content.slice(0, 2 ** 17).split('\n', 2000);
  const lines = opening
    .map((line, index) => ({ index, line: line.trim().slice(0, 200) }))
    .filter(({ line }) => /[^,;]/.test(line));
  for (const [titles, { index, line }] of lines.slice(0, MOST_TITLE_LINES + 1).entries()) {
    const head = lines.slice(titles).reduce((joined, next) => `${joined}${next.line}\n`, '');
    const found = (format ? [format] : FORMATS).find((one) => readers[one].matches(head));
    if (found && titles === 0) return { format: found, text };
    if (found) {
      const rest = content.slice(opening.slice(0, index).join('\n').length);
      return { format: found, text: { name, content: '\n'.repeat(index - 1) + rest } };
    }
    if (!/^"?\p{L}/u.test(line)) break;
  }
  const extension = /\.(\w+)(\.gz)?$/.exec(name.toLowerCase())?.[1] ?? '';
  const named = FORMATS.find((one) => !columns && readers[one].extension?.test(extension));
  return { format: format ?? named ?? 'table', text };
}

/** Numbers the patterns that nothing else tells apart. */
function toldApart(patterns: readonly Pattern[]): Pattern[] {
  const groups = groupsOf(
    patterns.keys(),
    (i) => `${patterns[i].frequencyHz ?? ''} ${patterns[i].label ?? ''}`,
  );
  const told = [...patterns];
  for (const alike of [...groups.values()].filter(({ length }) => length > 1)) {
    alike.forEach((index, i) => {
      told[index] = { ...told[index], label: `${told[index].label ?? 'set'} ${i + 1}` };
    });
  }
  return told;
}
