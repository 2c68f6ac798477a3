import { InstrumentError, LinkError, quote } from './errors.js';
import { definiteBlock, line } from './link/frames.js';
import type { AskOptions, Link } from './link/link.js';

/** More than any instrument's error queue holds. */
const MOST_ERRORS = 128;

export async function sendAll(link: Link, commands: readonly string[]): Promise<void> {
  for (const command of commands) await link.send(`${command}\n`);
}

export function query(link: Link, command: string, options?: AskOptions): Promise<string> {
  return link.ask(`${command}\n`, line, options);
}

/**
 * Undefined if this model lacks the query, which shows as silence and an entry in the error queue. That must be empty
 * beforehand. `sure` is `link`, or one that asks twice.
 */
export async function queryIfOffered(link: Link, sure: Link, command: string): Promise<string | undefined> {
  try {
    // A late reply cannot pass for that entry, so the link stays in step.
    return await query(sure, command, { isTagged: true });
  } catch (error) {
    if (!(error instanceof LinkError)) throw error;
    const entry = await query(link, ':SYST:ERR?').catch(() => '');
    if (!/^[+-]?[1-9]\d*\s*,\s*["a-z]/i.test(entry)) throw error;
    await sendAll(link, ['*CLS']);
    return undefined;
  }
}

export async function queryNumber(link: Link, command: string, options?: AskOptions): Promise<number> {
  const reply = await query(link, command, options);
  if (!Number.isFinite(Number(reply))) {
    throw new InstrumentError(
      link.name,
      `answered ${quote(command)} with ${quote(reply)}, which is not a number.`,
    );
  }
  return Number(reply);
}

/** A block of little-endian doubles, which must hold `count` of them. */
export async function queryDoubles(link: Link, command: string, count: number): Promise<Float64Array> {
  const block = await link.ask(`${command}\n`, definiteBlock);
  if (block.length !== 8 * count) {
    throw new InstrumentError(
      link.name,
      `answered ${quote(command)} with ${block.length} bytes, not ${8 * count}. Was its set-up changed by hand?`,
    );
  }
  const values = new Float64Array(count);
  for (let i = 0; i < count; i++) values[i] = block.readDoubleLE(8 * i);
  return checked(link, command, values);
}

/** One line of numbers between commas, which must hold `count` of them. */
export async function queryList(link: Link, command: string, count: number): Promise<Float64Array> {
  const values = numbersIn((await query(link, command)).split(','));
  if (values.length !== count) {
    throw new InstrumentError(
      link.name,
      `answered ${quote(command)} with ${values.length} numbers, not ${count}. Was its set-up changed by hand?`,
    );
  }
  return checked(link, command, values);
}

/** NaN for a word that is no number, an empty one included. */
export function numbersIn(words: readonly string[]): Float64Array {
  return new Float64Array(words.map((word) => Number(word.trim() || NaN)));
}

function checked(link: Link, command: string, values: Float64Array): Float64Array {
  // SCPI writes infinity as 9.9e37, and "not a number" as 9.91e37.
  if (!values.every((value) => Math.abs(value) < 9e37)) {
    throw new InstrumentError(link.name, `answered ${quote(command)} with values that are not numbers.`);
  }
  return values;
}

/** A bad command gets no reply, only an entry in this queue. Empties it, and throws if it held any. */
export async function checkErrorQueue(link: Link, during: string): Promise<void> {
  const errors: string[] = [];
  let isGarbled = true;
  while (errors.length < MOST_ERRORS) {
    const entry = await query(link, ':SYST:ERR?');
    if (/^[+-]?0\s*(,|$)/.test(entry)) break;
    isGarbled &&= !/^[+-]?\d+\s*(,|$)/.test(entry);
    errors.push(quote(entry.replaceAll('"', '')));
  }
  if (errors.length > 0)
    throw new (isGarbled ? LinkError : InstrumentError)(
      link.name,
      `reported ${errors.slice(0, 3).join(', ')} ${during}.`,
    );
}
