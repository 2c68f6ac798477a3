// The NanoVNA, -H and -H4, through the text shell of their firmware.
import { type ComplexArray, complexArray } from '@beambench/kernel';
import type { VnaDriver } from '../../drivers/driver.js';
import { InstrumentError, quote } from '../../errors.js';
import type { Link } from '../../link/link.js';
import { agreed, askingTwice, lacksChecksum } from '../../link/twice.js';
import { calibrationOver, UNKNOWN } from '../calibration.js';
import type { SParameter, Vna, VnaCalibration } from '../role.js';
import { column, type LinearSweep, onePathChannels, traceIn, type VnaSettings } from '../stimulus.js';
import type { Entry } from './keys.js';
import { checkCalibrationIsSaved, PROMPT, shell, type ShellState, stateOf, tableOf } from './shell.js';

/** What every build can hold. A longer sweep is taken in pieces. */
const MOST_SCAN_POINTS = 101;
/** Asks `scan` to print the frequency, S11 and S21, as rows of five numbers. */
const [MASK, COLUMNS] = [7, 5];
/** The firmware spaces its points in whole hertz. */
const ROUNDING_HZ = 2;

/** It applies whatever calibration is switched on in the analyser. Its source cannot be switched off. */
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
  const sure = readTwice ? askingTwice(link) : link;
  const [version = ''] = await shell(sure, 'version');
  const frequenciesHz = Float64Array.from({ length: points }, (_, i) =>
    Math.round(startHz + ((stopHz - startHz) * i) / (points - 1)),
  );
  let channels: number[] | undefined;
  let found: ShellState | undefined;

  /** The buffer holds what `scan` printed until the next sweep, so it can be read again. */
  function confirmed(channel: number, printed: ComplexArray): Promise<ComplexArray> {
    const command = `data ${channel}`;
    // The original firmware prints 101 rows, however few were scanned.
    const again = async (): Promise<ComplexArray> =>
      traceIn(tableOf((await shell(link, command)).slice(0, printed.re.length)));
    return agreed(link, quote(command), printed, again);
  }

  async function prepare(parameters: readonly SParameter[]): Promise<Float64Array> {
    channels = onePathChannels(link, parameters);
    if (!found) {
      found = await stateOf(sure);
      const { isOriginal, isCalibrated, sweep: shown, mostPointMs } = found;
      if (isOriginal && isCalibrated && shown)
        await checkCalibrationIsSaved(sure, shown, MOST_SCAN_POINTS * mostPointMs);
    }
    return frequenciesHz.slice();
  }

  function calibration(): VnaCalibration {
    if (found?.isCalibrated === false) return { state: 'off' };
    return found?.isCalibrated && found.sweep ? calibrationOver(found.sweep, settings) : UNKNOWN;
  }

  /** A scan leaves its display paused, and in DiSlord's firmware at the scan's count of points. */
  async function release(): Promise<void> {
    if (!found) return;
    const shown = found.isOriginal ? undefined : found.sweep;
    if (shown) await link.send(`sweep ${shown.startHz} ${shown.stopHz} ${shown.points}\r`);
    await link.send('resume\r');
  }

  async function sweep(signal?: AbortSignal): Promise<ComplexArray[]> {
    if (!channels || !found) throw new Error('call prepare before sweep');
    const traces = channels.map(() => complexArray(points));
    for (const [from, to] of pieces(points)) {
      const table = await scan(link, frequenciesHz.subarray(from, to), found.mostPointMs, signal);
      for (const [i, channel] of channels.entries()) {
        const printed = traceIn(table, 1 + 2 * channel, COLUMNS);
        const { re, im } = readTwice ? await confirmed(channel, printed) : printed;
        traces[i].re.set(re, from);
        traces[i].im.set(im, from);
      }
    }
    return traces;
  }

  return { identity: `NanoVNA, firmware ${version}`, calibration, prepare, sweep, release };
}

async function scan(
  link: Link,
  frequenciesHz: Float64Array,
  mostPointMs: number,
  signal?: AbortSignal,
): Promise<Float64Array> {
  const { length } = frequenciesHz;
  const command = `scan ${frequenciesHz[0]} ${frequenciesHz[length - 1]} ${length} ${MASK}`;
  const lines = await shell(link, command, mostPointMs * length, signal);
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

/** Of nearly equal length, since a scan needs two points at least. */
function pieces(points: number): [from: number, to: number][] {
  const length = Math.ceil(points / MOST_SCAN_POINTS);
  const edge = (i: number): number => Math.round((i * points) / length);
  return Array.from({ length }, (_, i) => [edge(i), edge(i + 1)]);
}

export const driver: VnaDriver<Entry> = {
  connect: async (entry, { open }) =>
    connectNanoVna(await open(entry), { readTwice: lacksChecksum(entry.address), ...entry }),
};
