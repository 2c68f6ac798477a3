// The SCPI server in the LibreVNA's PC program, in each of its versions (jankae/LibreVNA: scpi.cpp, VNA/vna.cpp).
import { InstrumentError, quote } from '../../errors.js';
import { completeLines, type Frame } from '../../link/frames.js';
import type { Link } from '../../link/link.js';
import { query, queryNumber } from '../../scpi.js';
import { wait } from '../../wait.js';
import type { ReadSetting } from './loan.js';

/** The bits of `*ESR?` for a command that was not understood, or not carried out. */
const FAILURE_BITS = 32 | 16;
const POLL_MS = 2;
/** Version 1.4 can go on saying "finished", of the sweep before, for 400 ms (as reported to jankae/LibreVNA). */
const STALE_MS = 1000;
const MOST_STARTS = 3;
const FINISHED = 'VNA:ACQ:FIN?';

export interface Program {
  readonly identity: string;
  /** A link whose `send` takes the answer that versions before 1.6 give to every command. */
  readonly commands: Link;
  /** From version 1.5. */
  readonly canStop: boolean;
  readonly ask: (question: string) => Promise<string | undefined>;
  readonly read: ReadSetting;
  /** Throws if a command has failed since the last check. */
  readonly checkStatus: (during: string) => Promise<void>;
  /** Resolves when a sweep that was seen to start has ended. */
  readonly sweepOnce: (mostMs: number, signal?: AbortSignal) => Promise<void>;
}

const anyLine: Frame<string> = (received) =>
  received.includes('\n') ? received.toString('latin1').trim() : undefined;

/** `sure` is `link`, or one that asks twice. */
export async function connectProgram(link: Link, sure: Link): Promise<Program> {
  const greeting = await query(sure, '*IDN?');
  if (!greeting.startsWith('LibreVNA')) {
    throw new InstrumentError(link.name, `says it is ${quote(greeting)}, not a LibreVNA. Check the address.`);
  }

  /** What a version lacks gets ERROR before 1.6, and since then silence, which a second question makes plain. */
  async function tryAsking(question: string): Promise<string | undefined> {
    const lines = await sure.ask(`${question}\n*IDN?\n`, (received) => {
      const all = completeLines(received);
      return all.at(-1)?.startsWith('LibreVNA') ? all.slice(0, -1) : undefined;
    });
    return lines.findLast((text) => text !== 'ERROR');
  }

  const hasStatus = (await tryAsking('*ESR?')) !== undefined;
  const refusal = (what: string): InstrumentError =>
    new InstrumentError(link.name, `refused ${what}. Is the device still plugged in?`);

  async function ask(question: string): Promise<string | undefined> {
    const answer = await tryAsking(question);
    // Reading the status clears the error that this left there.
    if (answer === undefined && hasStatus) await query(link, '*ESR?');
    return answer;
  }

  async function checkStatus(during: string): Promise<void> {
    if (hasStatus && (await queryNumber(link, '*ESR?')) & FAILURE_BITS) throw refusal(`a command ${during}`);
  }

  async function sendAnswered(request: string | Uint8Array): Promise<void> {
    if ((await link.ask(request, anyLine)) === 'ERROR') throw refusal(quote(String(request).trim()));
  }

  if ((await ask('DEV:CONN?')) === 'Not connected') {
    // Whether this fails is told by the question after it.
    await ask('DEV:CONN');
    if ((await ask('DEV:CONN?')) === 'Not connected')
      throw new InstrumentError(link.name, 'has its program running, but no device. Check the USB cable.');
  }
  const identity = await query(sure, '*IDN?');
  const commands = hasStatus ? link : { ...link, send: sendAnswered };
  const canStop = (await ask('VNA:ACQ:RUN?')) !== undefined;

  /** Gives false if it said "finished" all along, which is then of the sweep before. */
  async function startAndWait(mostMs: number, signal?: AbortSignal): Promise<boolean> {
    // From 1.6.2, SINGLE is ignored while the last sweep counts as running, which lasts for one more point.
    if (canStop) await commands.send('VNA:ACQ:STOP\n');
    const startMs = performance.now();
    // The first question goes with the command, so that even the shortest sweep is seen under way.
    let answer = await query(link, `VNA:ACQ:SINGLE TRUE\n${FINISHED}`, { signal });
    for (let hasBegun = false; ;) {
      const waitedMs = performance.now() - startMs;
      if (answer === 'ERROR') throw refusal('to sweep');
      if (answer === 'TRUE' && (hasBegun || waitedMs > STALE_MS)) return hasBegun;
      hasBegun ||= answer === 'FALSE';
      if (waitedMs > mostMs) {
        throw new InstrumentError(
          link.name,
          `did not finish a sweep within ${Math.round(mostMs / 1000)} s. Is the device still plugged in?`,
        );
      }
      await wait(POLL_MS, signal);
      answer = await query(link, FINISHED, { signal });
    }
  }

  async function sweepOnce(mostMs: number, signal?: AbortSignal): Promise<void> {
    for (let starts = 0; starts < MOST_STARTS; starts++) if (await startAndWait(mostMs, signal)) return;
    throw refusal('to start a new sweep');
  }

  return { identity, commands, canStop, ask, read: (header) => ask(`${header}?`), checkStatus, sweepOnce };
}
