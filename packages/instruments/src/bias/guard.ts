import { InputError } from '@beambench/kernel';
import { InstrumentError } from '../errors.js';
import { inTurn } from '../in-turn.js';
import { wait } from '../wait.js';
import { type BiasLimits, nearestCode, requireWithinLimits, type Scale, voltsOf } from './limits.js';
import { hasStrayed, outputFor, ramp, type Write } from './ramp.js';
import type { BiasSource, FoundVolts } from './role.js';

/** What a bias source's protocol has to offer, channel by channel. Only `guardedBias` may call it. */
export interface RawSource {
  readonly identity: string;
  readonly scales: readonly Scale[];
  /** Reads every output, and changes none. */
  readonly find: () => Promise<FoundVolts[]>;
  /** Resolves once the source is known to have the code. */
  readonly write: Write;
  /** Asks for nothing in return. For getting safe when the source no longer answers as it should. */
  readonly writeBlind: Write;
  /** Called once, when every channel has a code within its limits. */
  readonly switchOn: (found: readonly FoundVolts[]) => Promise<void>;
  /** Resolves once the outputs are measured to be there. Those that are off have no voltage to reach. */
  readonly arrive?: (volts: readonly (number | undefined)[], signal?: AbortSignal) => Promise<void>;
  /** Throws if the outputs may have changed behind our back. By default, they must still `arrive`. */
  readonly confirm?: () => Promise<void>;
  /** Unless every channel `isAtZero`, whatever guards a load must stay. */
  readonly handBack?: (isAtZero: boolean) => Promise<void>;
}

export interface BiasSettings<Channel extends BiasLimits> {
  readonly channels: readonly Channel[];
  /** For the bias network to follow. Default 0. */
  readonly settleMs?: number;
}

/** Adds limits, slew and the safe state, which are the same for every protocol. */
export async function guardedBias(
  source: RawSource,
  settings: BiasSettings<BiasLimits>,
): Promise<BiasSource> {
  const { channels, settleMs = 0 } = settings;
  const { identity, scales } = source;
  const pinsFound = await source.find();
  // Behind a stage with an offset, a DAC that is off still leaves that offset on the load.
  const found = pinsFound.map((volts, i) => (volts === 'off' ? scales[i].offsetVolts || volts : volts));
  const hasOffsetOn = found.some((volts, i) => volts !== pinsFound[i]);
  const outputs = channels.map((limits, i) => outputFor(limits, scales[i], found[i]));
  const safeVolts = outputs.map(({ scale, safeCode }) => voltsOf(scale, safeCode));
  const [takeTurn, releasing] = [inTurn(), new AbortController()];
  let [isOn, isHeld, mayBeHeld, isInDoubt] = [false, false, true, false];
  let reached: number[] | undefined;
  let gettingSafe: Promise<void> | undefined;

  function inItsTurn<Result>(job: () => Promise<Result>): Promise<Result> {
    return takeTurn(() =>
      job().catch((error: unknown) => {
        if (error instanceof InstrumentError) [isInDoubt, isHeld, mayBeHeld] = [true, false, false];
        throw error;
      }),
    );
  }

  function knownVolts(): FoundVolts[] {
    return outputs.map(({ span, scale }, i) => {
      if (isInDoubt || span?.low !== span?.high) return 'unknown';
      return span && (isOn || found[i] !== 'off') ? voltsOf(scale, span.low) : found[i];
    });
  }

  async function switchOn(signal?: AbortSignal): Promise<void> {
    if (isOn) return;
    const starts = outputs.map(({ startCode }) => startCode);
    await ramp(outputs, starts, source.write, signal);
    await source.switchOn(pinsFound);
    isOn = true;
  }

  async function moveTo(codes: readonly number[], signal: AbortSignal): Promise<number[]> {
    [isHeld, mayBeHeld, reached] = [false, false, undefined];
    await switchOn(signal);
    await ramp(outputs, codes, source.write, signal);
    const volts = codes.map((code, i) => voltsOf(scales[i], code));
    await source.arrive?.(volts, signal);
    await wait(settleMs, signal);
    [mayBeHeld, isInDoubt, reached] = [true, false, volts];
    return [...volts];
  }

  async function setVolts(volts: readonly number[], signal?: AbortSignal): Promise<number[]> {
    isHeld = false;
    if (volts.length !== outputs.length)
      throw new InputError(`there are ${outputs.length} bias channels, not ${volts.length}`);
    const codes = outputs.map(({ limits, scale }, i) => {
      requireWithinLimits(limits, volts[i]);
      return nearestCode(scale, volts[i]);
    });
    return withEither(signal, releasing.signal, (either) => inItsTurn(() => moveTo(codes, either)));
  }

  /** A knob may have been turned, or a DAC lost its power. Ramping from the old value would first jump back to it. */
  async function findAgain(): Promise<FoundVolts[]> {
    if (!outputs.some(({ span }) => span)) return pinsFound;
    const now = await source.find();
    now.forEach((volts, i) => {
      if (outputs[i].span && typeof volts === 'number' && hasStrayed(outputs[i], volts))
        outputs[i] = outputFor(channels[i], scales[i], volts);
    });
    return now;
  }

  async function rampToSafe(): Promise<void> {
    if (hasOffsetOn) await switchOn();
    const targets = outputs.map(({ span, safeCode }, i) =>
      found[i] === 'off' && !span ? undefined : safeCode,
    );
    let now: FoundVolts[];
    try {
      now = await findAgain();
      await ramp(outputs, targets, source.write);
    } catch (error) {
      await ramp(outputs, targets, source.writeBlind).catch(() => undefined);
      throw error;
    }
    await source.arrive?.(
      safeVolts.map((volts, i) => (now[i] === 'off' || targets[i] === undefined ? undefined : volts)),
    );
    // A switch that failed half-way may have left some outputs on and others off.
    if (isOn || !found.includes('off')) isInDoubt = false;
  }

  function makeSafe(): Promise<void> {
    releasing.abort(new Error('the bias source has been released'));
    return inItsTurn(() => (gettingSafe ??= rampToSafe()));
  }

  function release(): Promise<void> {
    releasing.abort(new Error('the bias source has been released'));
    return inItsTurn(async () => {
      const isLeftOn = isHeld && !gettingSafe;
      if (!isLeftOn) await (gettingSafe ?? rampToSafe());
      await source.handBack?.(!isLeftOn && safeVolts.every((volts) => volts === 0)).catch(() => undefined);
    });
  }

  function hold(): void {
    isHeld = mayBeHeld;
  }

  function confirm(): Promise<void> {
    return inItsTurn(async () => source.confirm?.() ?? (reached && source.arrive?.(reached)));
  }

  return {
    identity,
    channels,
    safeVolts,
    found,
    volts: knownVolts,
    setVolts,
    hold,
    confirm,
    makeSafe,
    release,
  };
}

/** Unlike `AbortSignal.any` in Node 20, this leaves nothing behind on a signal that outlives many calls. */
async function withEither<Result>(
  first: AbortSignal | undefined,
  second: AbortSignal,
  job: (either: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const either = new AbortController();
  const signals = first ? [first, second] : [second];
  const follow = (): void => {
    either.abort(signals.find(({ aborted }) => aborted)?.reason);
  };
  for (const signal of signals) signal.throwIfAborted();
  for (const signal of signals) signal.addEventListener('abort', follow);
  try {
    return await job(either.signal);
  } finally {
    for (const signal of signals) signal.removeEventListener('abort', follow);
  }
}
