import { type Device, lineDevice } from './device.js';

const BITS = 6;
const STEP_DEG = 360 / 2 ** BITS;
const STEP_DB = 0.5;
const SETTLING_MS = 2;

export interface ChannelState {
  readonly phaseDeg: number;
  readonly attenuationDb: number;
}

export interface VirtualBoard {
  readonly device: Device;
  /** Its entry in a BENCH file, but for the address. */
  readonly entry: Record<string, unknown>;
  /** What the RF path does now, which lags the latch by the settling time. */
  readonly states: () => readonly ChannelState[];
}

/** Six-bit shifters and attenuators: `PH channel code`, `AT channel code`, then `LATCH`. Channels count from 1. */
export function virtualBoard(channels: number): VirtualBoard {
  const loaded = Array.from({ length: channels }, (): ChannelState => ({ phaseDeg: 0, attenuationDb: 0 }));
  let [before, latched, settledAtMs] = [[...loaded], [...loaded], 0];
  const states = (): ChannelState[] => (performance.now() < settledAtMs ? before : latched);

  function answer(line: string): string {
    if (line === 'ID?') return `beambench virtual board, ${channels} channels`;
    if (line === 'LATCH') {
      [before, latched, settledAtMs] = [states(), [...loaded], performance.now() + SETTLING_MS];
      return 'OK';
    }
    const match = /^(PH|AT) (\d+) (\d+)$/.exec(line);
    if (!match) return 'ERR unknown command';
    const [index, code] = [Number(match[2]) - 1, Number(match[3])];
    if (!(index in loaded)) return 'ERR no such channel';
    if (code >= 2 ** BITS) return 'ERR code out of range';
    const change = match[1] === 'PH' ? { phaseDeg: code * STEP_DEG } : { attenuationDb: code * STEP_DB };
    loaded[index] = { ...loaded[index], ...change };
    return 'OK';
  }

  const entry = {
    channels,
    identify: 'ID?',
    phase: { command: 'PH {channel} {code}', bits: BITS, stepDeg: STEP_DEG },
    attenuation: { command: 'AT {channel} {code}', bits: BITS, stepDb: STEP_DB },
    latch: 'LATCH',
    reply: 'OK',
    settle: `${2 * SETTLING_MS} ms`,
  };
  return { device: lineDevice((line) => `${answer(line)}\r\n`), entry, states };
}
