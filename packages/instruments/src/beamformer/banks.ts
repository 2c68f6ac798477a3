import { type ChannelCodes, InputError, type Resolution } from '@beambench/kernel';
import { wait } from '../wait.js';
import type { Beamformer } from './role.js';

/** The phase shifters, or the attenuators, of every channel. */
export interface Bank {
  readonly identity: string;
  /** The codes have been checked. */
  readonly set: (codes: readonly number[], signal?: AbortSignal) => Promise<void>;
  readonly confirm?: () => Promise<void>;
  readonly hold?: () => void;
}

export interface Board extends Resolution {
  readonly channels: number;
}

/** Before the first is sent, so that a bad code leaves the board as it was. */
export function checkCodes(codes: readonly ChannelCodes[], board: Board): void {
  if (codes.length !== board.channels)
    throw new InputError(`the board has ${board.channels} channels, not ${codes.length}`);
  for (const key of ['phase', 'attenuation'] as const) {
    const bits = board[key]?.bits;
    if (bits === undefined) continue;
    const bad = codes.find(
      (code) => !(Number.isInteger(code[key]) && code[key] >= 0 && code[key] < 2 ** bits),
    );
    if (bad) throw new InputError(`${bad[key]} is not a ${bits}-bit code`);
  }
}

/** Any kind of shifter goes with any kind of attenuator. */
export function beamformerOf(
  board: Board & { readonly settleMs?: number },
  banks: Partial<Record<keyof ChannelCodes, Bank>>,
): Beamformer {
  const { channels, phase, attenuation, settleMs = 0 } = board;
  const fitted = [banks.phase, banks.attenuation].filter((bank) => bank !== undefined);
  return {
    identity: fitted.map(({ identity }) => identity).join('; '),
    channels,
    resolution: { phase, attenuation },
    apply: async (codes, signal) => {
      checkCodes(codes, board);
      for (const key of ['phase', 'attenuation'] as const) {
        await banks[key]?.set(
          codes.map((code) => code[key]),
          signal,
        );
      }
      await wait(settleMs, signal);
    },
    confirm: async () => {
      for (const bank of fitted) await bank.confirm?.();
    },
    hold: () => {
      for (const bank of fitted) bank.hold?.();
    },
    release: () => Promise.resolve(),
  };
}
