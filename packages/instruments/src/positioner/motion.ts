import { InstrumentError } from '../errors.js';
import type { Link } from '../link/link.js';
import { wait } from '../wait.js';
import type { Positioner } from './role.js';
import { type OwnRange, tidy, travelOf, type TravelSettings } from './travel.js';

/** How long a table may take to get going. */
const START_MS = 1000;
/** More than a table springs back when it is stuck. */
const WRONG_WAY_DEG = 3;
/** How long a controller may take to answer while it is being stopped. */
const STOP_REPLY_MS = 2000;

/** Angles here are the positioner's own. */
export interface MotionSettings extends TravelSettings {
  /** How near counts as there. Default 0.1°. */
  readonly toleranceDeg?: number;
  /** Between looks at the position. Default 50 ms. */
  readonly pollMs?: number;
  /** For the mast to stop swaying. Default 0. */
  readonly settleMs?: number;
  /** How long it may come no nearer before it counts as stuck. Default 5 s. */
  readonly stallMs?: number;
}

/** What a positioner's protocol has to offer. */
export interface Axis {
  readonly name: string;
  readonly identity: string;
  readonly range?: OwnRange;
  /** Starts a move, which ends later. */
  seek(angleDeg: number): Promise<void>;
  /** `isMoving` where the controller says so itself. */
  look(): Promise<{ angleDeg: number; isMoving?: boolean }>;
  /** Throws if the controller may have lost its zero. */
  confirm?(): Promise<void>;
  /** Sends the stop, and waits for no answer. */
  stop(): Promise<void>;
  /** Sends the stop, and throws unless the controller is seen to take it. */
  halt(): Promise<void>;
}

/** For stopping: it asks though the job was interrupted or a reply is owed, so each frame must know its own reply. */
export function urgently(link: Link): Link {
  const options = { isTagged: true, withinMs: STOP_REPLY_MS, signal: new AbortController().signal };
  return { ...link, ask: (request, frame, asked) => link.ask(request, frame, { ...asked, ...options }) };
}

/** No one garbled reply can decide this: it is the value of two readings that agree, or else the middle of three. */
export async function steadyAngle(read: () => Promise<number>): Promise<number> {
  const [first, second] = [await read(), await read()];
  return first === second ? first : middleOf([first, second, await read()]);
}

function middleOf(three: readonly number[]): number {
  return three.toSorted((a, b) => a - b)[1];
}

/** Passing through is not resting: two looks in a row must agree, or for a restless encoder three must nearly. */
function restingAngle(looksDeg: readonly number[], toleranceDeg: number): number | undefined {
  if (looksDeg.length >= 2 && looksDeg.at(-1) === looksDeg.at(-2)) return looksDeg.at(-1);
  const isStill = looksDeg.length === 3 && Math.max(...looksDeg) - Math.min(...looksDeg) <= toleranceDeg / 4;
  return isStill ? middleOf(looksDeg) : undefined;
}

/** Adds travel limits, the approach from one side and the wait for arrival, which are the same for every protocol. */
export function positionerOn(axis: Axis, settings: MotionSettings): Positioner {
  const { broadsideDeg = 0, minDeg = -Infinity, maxDeg = Infinity, toleranceDeg = 0.1 } = settings;
  const { pollMs = 50, settleMs = 0, stallMs = 5000 } = settings;
  const { checkReach, route } = travelOf(axis.name, settings, axis.range);
  let mayBeMoving = false;
  let lastRestDeg = NaN;
  let lastTargetDeg = NaN;

  /** One that starts beyond a limit may come back, but three looks ever farther out mean that it has run away. */
  function checkNotRunaway(looksDeg: readonly number[]): void {
    const [a, b, c] = looksDeg.map((angleDeg) => Math.max(minDeg - angleDeg, angleDeg - maxDeg));
    if (b > toleranceDeg && a < b && b < c) {
      throw new InstrumentError(
        axis.name,
        `is at ${looksDeg[2]}°, beyond its travel limits, and still going. Check its direction and its zero.`,
      );
    }
  }

  /** Before a step as small as the tolerance, a table that is slow to start would seem to be there already. */
  function mayYetStart(restDeg: number, targetDeg: number, sinceMs: number): boolean {
    const isAt = (angleDeg: number): boolean => Math.abs(restDeg - angleDeg) <= toleranceDeg / 4;
    return isAt(lastRestDeg) && !isAt(targetDeg) && sinceMs < Math.min(START_MS, stallMs);
  }

  async function arrival(targetDeg: number, signal?: AbortSignal): Promise<number> {
    const startMs = performance.now();
    let looksDeg: number[] = [];
    let nearest = { offDeg: Infinity, atMs: startMs };
    for (;;) {
      const { angleDeg, isMoving } = await axis.look();
      looksDeg = [...looksDeg.slice(-2), angleDeg];
      const restDeg = isMoving ? undefined : restingAngle(looksDeg, toleranceDeg);
      const isThere = restDeg !== undefined && Math.abs(restDeg - targetDeg) <= toleranceDeg + 1e-9;
      if (isThere && !mayYetStart(restDeg, targetDeg, performance.now() - startMs)) return restDeg;
      checkNotRunaway(looksDeg);
      const offDeg = Math.abs(angleDeg - targetDeg);
      if (offDeg < nearest.offDeg) nearest = { offDeg, atMs: performance.now() };
      else if (!isThere && performance.now() - nearest.atMs > stallMs) {
        await axis.confirm?.();
        const isLeaving = looksDeg.every((deg) => Math.abs(deg - targetDeg) > nearest.offDeg + WRONG_WAY_DEG);
        throw new InstrumentError(
          axis.name,
          `is at ${angleDeg}° and comes no nearer to ${targetDeg}°. ` +
            (isLeaving
              ? 'It has turned away from there: check its direction, and whether it goes the long way round.'
              : 'Check for a snagged cable or a limit switch, or raise its tolerance in the BENCH file.'),
        );
      }
      await wait(pollMs, signal);
    }
  }

  async function moveTo(thetaDeg: number, signal?: AbortSignal): Promise<number> {
    checkReach(thetaDeg);
    signal?.throwIfAborted();
    await axis.confirm?.();
    mayBeMoving = true;
    const stopsDeg = route(thetaDeg, lastTargetDeg);
    lastTargetDeg = NaN;
    for (const stopDeg of stopsDeg) {
      await axis.seek(stopDeg);
      lastRestDeg = await arrival(stopDeg, signal);
      await axis.confirm?.();
    }
    lastTargetDeg = stopsDeg[stopsDeg.length - 1];
    mayBeMoving = false;
    await wait(settleMs, signal);
    return tidy(lastRestDeg - broadsideDeg);
  }

  async function makeSafe(): Promise<void> {
    await axis.halt();
    mayBeMoving = false;
  }

  async function release(): Promise<void> {
    if (mayBeMoving) await axis.stop();
  }

  return { identity: axis.identity, checkReach, moveTo, stop: makeSafe, makeSafe, release };
}
