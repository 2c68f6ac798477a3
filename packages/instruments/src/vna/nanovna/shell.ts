// The text shell of the original firmware (ttrftech/NanoVNA) and of DiSlord's (DiSlord/NanoVNA-D), from main.c of each.
import { InstrumentError, quote } from '../../errors.js';
import { completeLines, type Frame } from '../../link/frames.js';
import type { Link } from '../../link/link.js';
import { numbersIn } from '../../scpi.js';
import type { LinearSweep } from '../stimulus.js';

export const PROMPT = 'ch> ';
/** The original firmware's narrowest. It cannot be asked which it has. */
const LEAST_BANDWIDTH_HZ = 10;

/** How a NanoVNA was found. */
export interface ShellState {
  readonly isOriginal: boolean;
  readonly mostPointMs: number;
  /** On its display. */
  readonly sweep?: LinearSweep;
  readonly isCalibrated?: boolean;
}

/** The lines between the echo of a command and the next prompt. Whatever precedes the echo is stale. */
export function shell(
  link: Link,
  command: string,
  extraMs?: number,
  signal?: AbortSignal,
): Promise<string[]> {
  const frame: Frame<string[]> = (received) => {
    const echo = received.indexOf(`${command}\r\n`);
    const prompt = echo < 0 ? -1 : received.indexOf(PROMPT, echo);
    return prompt < 0 ? undefined : completeLines(received.subarray(echo, prompt)).slice(1);
  };
  return link.ask(`${command}\r`, frame, { extraMs, signal });
}

export function tableOf(lines: readonly string[]): Float64Array {
  return numbersIn(lines.flatMap((text) => text.split(/\s+/)));
}

/** A point takes one period of the bandwidth on each of two channels, and the synthesiser's settling. */
const mostPointMsAt = (bandwidthHz: number): number => 50 + 2500 / bandwidthHz;

export async function stateOf(link: Link): Promise<ShellState> {
  const [bandwidth = ''] = await shell(link, 'bandwidth');
  const mostPointMs = mostPointMsAt(Number(/\(([1-9]\d*)Hz\)/.exec(bandwidth)?.[1] ?? LEAST_BANDWIDTH_HZ));
  // These two wait for a point, or on the original firmware for a whole sweep.
  const shown = tableOf(await shell(link, 'sweep', mostPointMs));
  const [startHz, stopHz, points] = shown;
  const [status = ''] = await shell(link, 'cal', 101 * mostPointMs);
  return {
    isOriginal: bandwidth.startsWith('usage: bandwidth {'),
    mostPointMs,
    sweep: shown.length === 3 && shown.every((value) => value > 0) ? { startHz, stopHz, points } : undefined,
    isCalibrated: status === 'cal?' ? undefined : status.includes("cal'ed"),
  };
}

/**
 * In the original firmware, `scan` and `resume` load the error terms afresh from the last saved slot. An unsaved
 * calibration is thus replaced, or if no slot was ever saved, is applied point by point at the wrong frequencies.
 */
export async function checkCalibrationIsSaved(
  link: Link,
  shown: LinearSweep,
  extraMs: number,
): Promise<void> {
  async function termsAfter(command: string): Promise<string> {
    await shell(link, command, extraMs);
    return (await shell(link, 'data 2', extraMs)).join();
  }
  const before = await termsAfter('pause');
  const elsewhere = await termsAfter(`scan ${shown.stopHz} ${shown.stopHz} 2`);
  const after = await termsAfter('resume');
  if (after !== before) {
    throw new InstrumentError(
      link.name,
      'had an unsaved calibration, which its firmware replaces with the last saved one at any scan. Calibrate again, and save it.',
    );
  }
  if (elsewhere === before && new Set(before.split(',')).size > 1 && shown.startHz !== shown.stopHz) {
    throw new InstrumentError(
      link.name,
      `has an unsaved calibration, which its firmware would apply at the wrong frequencies. Save it, as with ${quote('save 0')}.`,
    );
  }
}
