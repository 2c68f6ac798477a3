// A turntable on GRBL 1.1, with one millimetre standing for one degree.
import { InstrumentError, quote } from '../errors.js';
import type { Prompt } from '../instrument.js';
import { completeLines, type Frame } from '../link/frames.js';
import type { AskOptions, Link } from '../link/link.js';
import { askingTwice } from '../link/twice.js';
import { wait } from '../wait.js';
import { type MotionSettings, positionerOn } from './motion.js';
import type { Positioner } from './role.js';

/** An Arduino restarts when its port is opened, and is deaf meanwhile. */
const BOOTING: AskOptions = { extraMs: 2500, nudge: { request: '?', afterMs: 250 } };
/** It asks for no more than five status reports a second. */
const POLL_MS = 200;
const [FEED_HOLD, SOFT_RESET] = ['!', '\x18'];
/** G0 ignores the feed rate, and only a restart clears it. So it shows that the counted position is still good. */
const MARK = 'F77';

const ERRORS: Partial<Record<string, string>> = {
  'error:5': 'homing is not enabled ($22); use zero: ask in the BENCH file',
  'error:9': 'it is locked by an alarm; use zero: home in the BENCH file, or unlock it with $X',
  'error:15': 'that is beyond its own travel',
  'ALARM:1': 'it hit a limit switch',
  'ALARM:2': 'that is beyond its own travel',
};

export interface GrblSettings extends MotionSettings {
  /** Default X. */
  readonly axis?: 'X' | 'Y' | 'Z';
  /** It only counts steps, so before the first move it is homed, or a person turns it to 0°, or it is trusted. */
  readonly zero: 'home' | 'ask' | 'trust';
  /** The longest that homing may take. Default 3 min. */
  readonly homingMs?: number;
}

export async function connectGrbl(link: Link, settings: GrblSettings, prompt: Prompt): Promise<Positioner> {
  const { axis = 'X', zero, pollMs = POLL_MS, stallMs = 5000, homingMs = 180_000 } = settings;
  const coordinateIn = (list = ''): number => Number(list.split(',').at('XYZ'.indexOf(axis)) ?? NaN);
  /** From the machine's coordinates to those that moves are given in. Known once it has its zero. */
  let offsetDeg: number | undefined;

  async function look(): Promise<{ angleDeg: number; isMoving: boolean }> {
    const report = await link.ask('?', status);
    const [, state, kind, list] = /^<(\w+)[:\d]*\|([MW])Pos:([-\d.,]+)[|>]/.exec(report) ?? [];
    const angleDeg = coordinateIn(list) - (kind === 'M' ? (offsetDeg ?? 0) : 0);
    if (!['Idle', 'Run'].includes(state) || !Number.isFinite(angleDeg)) {
      throw new InstrumentError(
        link.name,
        `reported ${quote(report)}, not a position while idle or running. Check its switches and cable.`,
      );
    }
    return { angleDeg, isMoving: state === 'Run' };
  }

  async function findZero(signal?: AbortSignal): Promise<number> {
    if (zero === 'home') await command(link, '$H', { extraMs: homingMs, signal });
    await command(link, `G21 G90 G94 G54 ${MARK}`);
    if (zero === 'ask') {
      await prompt('Turn the table to its 0° mark', signal);
      await command(link, `G92 ${axis}0`);
    }
    const offsets = await command(askingTwice(link), '$#');
    const offset = (name: string): number =>
      coordinateIn(new RegExp(`\\[${name}:(.*?)\\]`).exec(offsets.join())?.[1]);
    return offset('G54') + offset('G92');
  }

  async function confirm(): Promise<void> {
    if ((await command(link, '$G')).some((text) => text.split(/[ .\]]/).includes(MARK))) return;
    throw new InstrumentError(
      link.name,
      'seems to have restarted, and so lost its position. Check its power and cable.',
    );
  }

  await dropQueuedMove(link, pollMs, stallMs);
  const version = /\[VER:([^:\]]*)/.exec((await command(askingTwice(link), '$I')).join())?.[1];
  const positioner = positionerOn(
    {
      name: link.name,
      identity: `Grbl ${version ?? ''}`.trim(),
      seek: async (angleDeg) => {
        await command(link, `G21 G90 G0 ${axis}${Number(angleDeg.toFixed(3))}`);
      },
      look,
      confirm,
      stop: () => link.send(FEED_HOLD),
    },
    { ...settings, pollMs },
  );

  // Connecting alone moves nothing.
  async function moveTo(thetaDeg: number, signal?: AbortSignal): Promise<number> {
    positioner.checkReach(thetaDeg);
    offsetDeg ??= await findZero(signal).catch(async (error: unknown) => {
      // Only a reset stops a homing cycle.
      if (zero === 'home') await link.send(SOFT_RESET).catch(() => undefined);
      throw error;
    });
    return positioner.moveTo(thetaDeg, signal);
  }
  return { ...positioner, moveTo };
}

const status: Frame<string> = (received) => completeLines(received).find((text) => /^<.*>$/.test(text));

/** The lines before `ok`, `error:N` or an alarm, and that verdict. Status reports that come late are left out. */
const answer: Frame<{ lines: string[]; verdict: string }> = (received) => {
  const lines = completeLines(received);
  const verdict = lines.find((text) => /^(ok$|error:|ALARM:)/.test(text));
  return verdict === undefined
    ? undefined
    : { lines: lines.filter((text) => /^\[(?!MSG)/.test(text)), verdict };
};

async function command(link: Link, text: string, options?: AskOptions): Promise<string[]> {
  const { lines, verdict } = await link.ask(`${text}\n`, answer, options);
  if (verdict === 'ok') return lines;
  throw new InstrumentError(
    link.name,
    `refused ${quote(text)} with ${quote(verdict)}: ${ERRORS[verdict] ?? "see GRBL's list of codes"}.`,
  );
}

/** A stopped or killed program leaves a move in the queue. A reset clears it, and at rest keeps the position. */
async function dropQueuedMove(link: Link, pollMs: number, stallMs: number): Promise<void> {
  let report = await link.ask('?', status, BOOTING);
  for (
    const endMs = performance.now() + stallMs;
    !report.startsWith('<Hold:0');
    report = await link.ask('?', status)
  ) {
    if (/^<(Idle|Alarm)/.test(report)) return;
    if (performance.now() > endMs)
      throw new InstrumentError(link.name, `reports ${quote(report)}, and will not come to rest.`);
    await link.send(FEED_HOLD);
    await wait(pollMs);
  }
  await link.ask(SOFT_RESET, (received) => completeLines(received).find((text) => text.startsWith('Grbl')));
}
