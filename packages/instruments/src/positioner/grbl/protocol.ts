// GRBL 1.1's dialogue: gnea/grbl, doc/markdown/interface.md.
import { InstrumentError, quote } from '../../errors.js';
import { completeLines, type Frame } from '../../link/frames.js';
import type { AskOptions, Link } from '../../link/link.js';
import { askingTwice } from '../../link/twice.js';

export const AXES = ['X', 'Y', 'Z'] as const;
export const [FEED_HOLD, SOFT_RESET] = ['!', '\x18'];
/** While it restarts it forgets what it is sent, even another reset. */
export const UNTIL_HEARD: AskOptions = { nudge: { request: '?', afterMs: 250 } };
/** A hard limit and a soft one. After either it stands still, and answers nothing until it is reset. */
const CRITICAL_ALARMS = ['ALARM:1', 'ALARM:2'];

const CAUSES: Partial<Record<string, string>> = {
  'error:5': 'homing is not enabled ($22); use zero: ask in the BENCH file',
  'error:9': 'it is locked by an alarm; use zero: home in the BENCH file, or unlock it with $X',
  'error:15': 'that is beyond its own travel',
  'ALARM:1': 'it hit a limit switch, and has lost its position; turn the table clear of the switch',
  'ALARM:2': 'that is beyond its own travel ($20, $130)',
  'ALARM:3': 'it was reset while moving, and has lost its position',
  'ALARM:6': 'it was reset while homing',
  'ALARM:8': 'its homing switch stayed closed; check the switch and $5, or raise the pull-off, $27',
  'ALARM:9':
    'homing found no switch. Stock GRBL homes Z and then X and Y, so for a table with one switch build it with ' +
    'HOMING_SINGLE_AXIS_COMMANDS, or set $22=0 and use zero: ask. If that is done, check the switch and $130',
};

export function alarmError(link: Link, alarm: string): InstrumentError {
  return new InstrumentError(link.name, `raised ${quote(alarm)}: ${causeOf(alarm)}.`);
}

function causeOf(verdict: string): string {
  return CAUSES[verdict] ?? "see GRBL's list of codes";
}

/** An alarm can come between two questions. Gives a function that tells of a critical one, whenever it came. */
export function watchForCriticalAlarm(link: Link): () => string | undefined {
  const checkConnected = link.watch();
  const checks = CRITICAL_ALARMS.map((alarm) => link.watch(`${alarm}\r`));
  return () => (throws(checkConnected) ? undefined : CRITICAL_ALARMS.find((_, i) => throws(checks[i])));
}

function throws(check: () => void): boolean {
  try {
    check();
    return false;
  } catch {
    return true;
  }
}

export interface Status {
  readonly text: string;
  /** Such as `Idle` or `Hold:0`. Empty if the report is garbled. */
  readonly state: string;
  /** It gives one of these two, as `$10` says. */
  readonly machine?: number[];
  readonly work?: number[];
  /** Machine less work coordinates, in one report of every 10 to 30. */
  readonly offset?: number[];
}

const statusLine: Frame<string> = (received) =>
  completeLines(received).find((text) => /^<.*>$/.test(text) || CRITICAL_ALARMS.includes(text));

export async function status(link: Link, options?: AskOptions): Promise<Status> {
  const text = await link.ask('?', statusLine, options);
  if (CRITICAL_ALARMS.includes(text)) throw alarmError(link, text);
  const [machine, work, offset] = ['MPos', 'WPos', 'WCO'].map((name) =>
    new RegExp(`\\|${name}:([-\\d.,]+)[|>]`).exec(text)?.[1].split(',').map(Number),
  );
  return { text, state: /^<([\w:]+)\|/.exec(text)?.[1] ?? '', machine, work, offset };
}

/** The lines before `ok`, `error:N` or an alarm, and that verdict. Status reports that come late are left out. */
const answer: Frame<{ lines: string[]; verdict: string }> = (received) => {
  const lines = completeLines(received);
  const verdict = lines.find((text) => /^(ok$|error:|ALARM:)/.test(text));
  return verdict === undefined
    ? undefined
    : { lines: lines.filter((text) => /^(\[(?!MSG)|\$)/.test(text)), verdict };
};

export async function command(link: Link, text: string, options?: AskOptions): Promise<string[]> {
  const { lines, verdict } = await link.ask(`${text}\n`, answer, options);
  if (verdict === 'ok') return lines;
  throw new InstrumentError(link.name, `refused ${quote(text)} with ${quote(verdict)}: ${causeOf(verdict)}.`);
}

/** By number: `$13=1` is 13 to 1. A fork that does not list them gives none. */
export async function storedSettings(link: Link): Promise<Map<number, number>> {
  const { lines } = await askingTwice(link).ask('$$\n', answer);
  return new Map(lines.map((text) => [parseInt(text.slice(1)), parseFloat(text.split('=')[1])]));
}

/** By name, such as `G54` and `G92`. */
export async function storedOffsets(link: Link): Promise<Map<string, number[]>> {
  const found = (await command(askingTwice(link), '$#')).join().matchAll(/\[(G\d+):(.*?)\]/g);
  return new Map(Array.from(found, ([, name, list]) => [name, list.split(',').map(Number)]));
}

/** The parser's state, as words such as `G90` and `F500`. */
export async function modes(link: Link): Promise<string[]> {
  return (await command(link, '$G')).flatMap((text) => /^\[GC:(.*)\]$/.exec(text)?.[1].split(' ') ?? []);
}

/** Puts back those of `found` that a job changes. The feed rate goes first, for it was reported in millimetres. */
export async function restoreModes(link: Link, found: readonly string[]): Promise<void> {
  const hasFeed = found.some((word) => /^F.*[1-9]/.test(word));
  const motion = hasFeed ? /^(G1|G80|F[\d.]+)$/ : /^(G80|F[\d.]+)$/;
  for (const kind of [motion, /^G(20|91|93|5[5-9])$/]) {
    const words = found.filter((word) => kind.test(word));
    if (words.length > 0) await command(link, words.join(' '));
  }
}

/** Gives what it says up to its banner. */
export function softReset(link: Link): Promise<string[]> {
  const untilBanner: Frame<string[]> = (received) => {
    const lines = completeLines(received);
    return lines.some((text) => text.startsWith('Grbl')) ? lines : undefined;
  };
  return link.ask(SOFT_RESET, untilBanner);
}
