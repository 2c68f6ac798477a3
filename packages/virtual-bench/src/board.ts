import { type ChannelCodes, seededRandom } from '@beambench/kernel';
import { type Device, lineDevice } from './device.js';

const BITS = 6;
const STEP_DEG = 360 / 2 ** BITS;
const STEP_DB = 0.5;

export interface ChannelState {
  readonly phaseDeg: number;
  readonly attenuationDb: number;
}

/** Standard deviations over the states of each shifter and each attenuator, which stray in both gain and phase. */
export interface StateSpread {
  readonly stateGainErrorDb: number;
  readonly statePhaseErrorDeg: number;
}

/** Faults of the board's logic. */
export interface BoardFaults {
  /** Channels and bits count from 0. Whatever is sent, the bit stays at its `level`. */
  readonly stuckBits?: readonly {
    readonly channel: number;
    readonly part: keyof ChannelCodes;
    readonly bit: number;
    readonly level: 0 | 1;
  }[];
  /** A higher code adds delay, though the BENCH file says that it advances the phase. */
  readonly isPhaseReversed?: boolean;
}

/** One channel's, by code. */
export type StateErrors = Readonly<
  Record<'phase' | 'attenuation', readonly { readonly gainDb: number; readonly phaseDeg: number }[]>
>;

export interface VirtualBoard {
  readonly device: Device;
  /** Its entry in a BENCH file, but for the address. */
  readonly entry: Record<string, unknown>;
  /** What the RF path does now, which lags the latch by the settling time. */
  readonly states: () => readonly ChannelState[];
  readonly stateErrors: readonly StateErrors[];
}

/** Six-bit shifters and attenuators: `PH channel code`, `AT channel code`, then `LATCH`. Channels count from 1. */
export function virtualBoard(
  channels: number,
  spread?: StateSpread & BoardFaults,
  seed = 1,
  settlingMs = 2,
): VirtualBoard {
  const stateErrors = drawStateErrors(channels, spread, seed);
  const loaded = stateErrors.map(() => ({ phase: 0, attenuation: 0 }));
  const loadedStates = (): ChannelState[] =>
    loaded.map((codes, i) =>
      stateOf(asWired(codes, i, spread), stateErrors[i], spread?.isPhaseReversed ? -1 : 1),
    );
  let [before, latched, settledAtMs] = [loadedStates(), loadedStates(), 0];
  const states = (): ChannelState[] => (performance.now() < settledAtMs ? before : latched);

  function answer(line: string): string {
    if (line === 'ID?') return `beambench virtual board, ${channels} channels`;
    if (line === 'LATCH') {
      [before, latched, settledAtMs] = [states(), loadedStates(), performance.now() + settlingMs];
      return 'OK';
    }
    const match = /^(PH|AT) (\d+) (\d+)$/.exec(line);
    if (!match) return 'ERR unknown command';
    const [index, code] = [Number(match[2]) - 1, Number(match[3])];
    if (!(index in loaded)) return 'ERR no such channel';
    if (code >= 2 ** BITS) return 'ERR code out of range';
    loaded[index][match[1] === 'PH' ? 'phase' : 'attenuation'] = code;
    return 'OK';
  }

  const entry = {
    channels,
    identify: 'ID?',
    phase: { command: 'PH {channel} {code}', bits: BITS, stepDeg: STEP_DEG },
    attenuation: { command: 'AT {channel} {code}', bits: BITS, stepDb: STEP_DB },
    latch: 'LATCH',
    reply: 'OK',
    settle: `${2 * settlingMs} ms`,
  };
  return { device: lineDevice((line) => `${answer(line)}\r\n`), entry, states, stateErrors };
}

function drawStateErrors(channels: number, spread: StateSpread | undefined, seed: number): StateErrors[] {
  // Its own stream, apart from the chamber's.
  const random = seededRandom(~seed);
  const part = (): StateErrors['phase'] =>
    Array.from({ length: 2 ** BITS }, () => ({
      gainDb: (spread?.stateGainErrorDb ?? 0) * random.normal(),
      phaseDeg: (spread?.statePhaseErrorDeg ?? 0) * random.normal(),
    }));
  return Array.from({ length: channels }, () => ({ phase: part(), attenuation: part() }));
}

function asWired(sent: ChannelCodes, channel: number, { stuckBits = [] }: BoardFaults = {}): ChannelCodes {
  const codes = { ...sent };
  for (const { part, bit, level } of stuckBits.filter((stuck) => stuck.channel === channel))
    codes[part] = (codes[part] & ~(1 << bit)) | (level << bit);
  return codes;
}

function stateOf(codes: ChannelCodes, errors: StateErrors, sign: number): ChannelState {
  const [shifter, attenuator] = [errors.phase[codes.phase], errors.attenuation[codes.attenuation]];
  return {
    phaseDeg: sign * codes.phase * STEP_DEG + shifter.phaseDeg + attenuator.phaseDeg,
    attenuationDb: codes.attenuation * STEP_DB - shifter.gainDb - attenuator.gainDb,
  };
}
