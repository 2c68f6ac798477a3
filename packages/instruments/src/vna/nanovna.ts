// The NanoVNA, -H and -H4, through the text shell of their firmware.
import { type ComplexArray, complexArray } from '@beambench/kernel';
import { InstrumentError, quote } from '../errors.js';
import { completeLines, type Frame } from '../link/frames.js';
import type { Link } from '../link/link.js';
import { agreed, askingTwice } from '../link/twice.js';
import { numbersIn } from '../scpi.js';
import type { SParameter, Vna } from './role.js';
import { column, type LinearSweep, onePathChannels, traceIn, type VnaSettings } from './stimulus.js';

const PROMPT = 'ch> ';
/** What every build can hold. A longer sweep is taken in pieces. */
const MOST_SCAN_POINTS = 101;
/** Asks `scan` to print the frequency, S11 and S21, as rows of five numbers. */
const [MASK, COLUMNS] = [7, 5];
const MOST_MS_PER_POINT = 50;
/** The firmware spaces its points in whole hertz. */
const ROUNDING_HZ = 2;

/** It applies whatever calibration is switched on in the analyser, and leaves that alone. */
export async function connectNanoVna(
  link: Link,
  settings: LinearSweep & Pick<VnaSettings, 'readTwice'>,
): Promise<Vna> {
  const { startHz, stopHz, points, readTwice = false } = settings;
  await link.ask('\r', (received) => {
    if (received.toString('latin1') === '2')
      throw new Error('is how a V2 or a LiteVNA answers: use their driver');
    return received.includes(PROMPT) || undefined;
  });
  const [version = ''] = await shell(readTwice ? askingTwice(link) : link, 'version');
  const frequenciesHz = Float64Array.from({ length: points }, (_, i) =>
    Math.round(startHz + ((stopHz - startHz) * i) / (points - 1)),
  );
  let channels: number[] | undefined;

  /** The buffer holds what `scan` printed until the next sweep, so it can be read again. */
  function confirmed(channel: number, printed: ComplexArray): Promise<ComplexArray> {
    const command = `data ${channel}`;
    return agreed(link, quote(command), printed, async () => traceIn(tableOf(await shell(link, command))));
  }

  async function sweep(signal?: AbortSignal): Promise<ComplexArray[]> {
    if (!channels) throw new Error('call prepare before sweep');
    const traces = channels.map(() => complexArray(points));
    for (const [from, to] of pieces(points)) {
      const table = await scan(link, frequenciesHz.subarray(from, to), signal);
      for (const [i, channel] of channels.entries()) {
        const printed = traceIn(table, 1 + 2 * channel, COLUMNS);
        const { re, im } = readTwice ? await confirmed(channel, printed) : printed;
        traces[i].re.set(re, from);
        traces[i].im.set(im, from);
      }
    }
    return traces;
  }

  return {
    identity: `NanoVNA, firmware ${version}`,
    prepare: (parameters: readonly SParameter[]) =>
      Promise.resolve().then(() => {
        channels = onePathChannels(link, parameters);
        return frequenciesHz.slice();
      }),
    sweep,
    // A scan leaves its display paused.
    release: async () => channels && link.send('resume\r'),
  };
}

/** The lines between the echo of a command and the next prompt. Whatever precedes the echo is stale. */
function shell(link: Link, command: string, extraMs?: number, signal?: AbortSignal): Promise<string[]> {
  const frame: Frame<string[]> = (received) => {
    const echo = received.indexOf(`${command}\r\n`);
    const prompt = echo < 0 ? -1 : received.indexOf(PROMPT, echo);
    return prompt < 0 ? undefined : completeLines(received.subarray(echo, prompt)).slice(1);
  };
  return link.ask(`${command}\r`, frame, { extraMs, signal });
}

async function scan(link: Link, frequenciesHz: Float64Array, signal?: AbortSignal): Promise<Float64Array> {
  const { length } = frequenciesHz;
  const command = `scan ${frequenciesHz[0]} ${frequenciesHz[length - 1]} ${length} ${MASK}`;
  const lines = await shell(link, command, MOST_MS_PER_POINT * length, signal);
  const table = tableOf(lines);
  const isSound =
    table.length === COLUMNS * length &&
    table.every(Number.isFinite) &&
    column(table, 0, COLUMNS).every((hz, i) => Math.abs(hz - frequenciesHz[i]) <= ROUNDING_HZ);
  if (isSound) return table;
  throw new InstrumentError(
    link.name,
    `answered ${quote(command)} with ${quote(lines.join(' / '))}, not those ${length} points. ` +
      'Check its cable, and that its firmware is 0.7.1 or later.',
  );
}

function tableOf(lines: readonly string[]): Float64Array {
  return numbersIn(lines.flatMap((text) => text.split(/\s+/)));
}

/** Of nearly equal length, since a scan needs two points at least. */
function pieces(points: number): [from: number, to: number][] {
  const length = Math.ceil(points / MOST_SCAN_POINTS);
  const edge = (i: number): number => Math.round((i * points) / length);
  return Array.from({ length }, (_, i) => [edge(i), edge(i + 1)]);
}
