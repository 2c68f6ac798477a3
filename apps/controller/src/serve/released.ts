// The forms of request and answer that are not simply a job's own.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Job } from '@beambench/console/api';
import { readArray } from '@beambench/formats';
import type { Values } from '@beambench/jobs/engine';
import { InputError } from '@beambench/kernel';
import { readRecord } from '@beambench/procedures';
import { parseDocument } from 'yaml';
import { type Roots, runOf } from './file-inputs.js';

export const FIGURE = 'figure.svg';
const FOUND_ARRAY = 'array.yaml';

/** These jobs' answers have a figure or an array, unless `out` asks for something else. */
const OUTS: Partial<Record<string, string>> = { compare: FIGURE, diagnose: FIGURE, search: FOUND_ARRAY };

export async function fromReleased(
  { command: named, options = {}, ...rest }: Values,
  roots: Roots,
): Promise<{ command: string; values: Values; startingArray?: string }> {
  if (!(options instanceof Object)) throw new InputError('options: give an object');
  const command = typeof named === 'string' ? named : '';
  const values: Values = {
    ...(Object.hasOwn(OUTS, command) && { out: OUTS[command] }),
    ...(options as Values),
    ...rest,
  };
  if (command === 'resume') {
    const { run, ...others } = values;
    return {
      command: (await readRecord(await runOf(run, roots))).command,
      values: { ...others, resume: run },
    };
  }
  const { array, ...others } = values;
  if (command === 'search' && typeof array === 'string')
    return { command, values: { ...searchSettings(array), ...others }, startingArray: array };
  return { command, values };
}

/** What a search takes into account of an array. */
function searchSettings(content: string): Values {
  const { frequencyHz, spacingWavelengths, element, taper, feed } = readArray({ name: FOUND_ARRAY, content });
  if (taper.kind !== 'raised-cosine' || (element.kind !== 'cos' && element.kind !== 'isotropic'))
    throw new InputError('a search needs a raised-cosine taper, and a cos or isotropic element');
  return {
    frequencyHz: `${frequencyHz}Hz`,
    spacing: spacingWavelengths,
    edge: taper.edge,
    cos: element.kind === 'cos' ? element.exponent : element.kind,
    excitation: 'excitation' in feed ? feed.excitation : undefined,
  };
}

export function releasedAnswers(
  { command, outputs = '', startingArray }: { command: string; outputs?: string; startingArray?: string },
  files: readonly string[],
): Pick<Job, 'hasFigure' | 'array'> {
  const hasArray = command === 'search' && files.includes(FOUND_ARRAY);
  return {
    hasFigure: files.includes(FIGURE),
    array: hasArray ? withFeedOf(readFileSync(join(outputs, FOUND_ARRAY), 'utf8'), startingArray) : undefined,
  };
}

/** The user's own file, comments and all, with the feed that a search found. */
function withFeedOf(found: string, starting = found): string {
  const [from, into] = [parseDocument(found), parseDocument(starting)];
  if (!into.has('spacing')) into.set('spacing', from.get('spacing', true));
  into.set('feed', from.get('feed', true));
  return into.toString({ lineWidth: 0, flowCollectionPadding: false });
}
