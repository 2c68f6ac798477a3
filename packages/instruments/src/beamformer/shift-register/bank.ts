import { InputError } from '@beambench/kernel';
import type { Bits } from '../../bridge/bits.js';
import { type Bridge, MOST_BITS } from '../../bridge/bridge.js';
import type { Bank } from '../banks.js';
import { type Part, PARTS } from './parts.js';

/** A known part, perhaps with some of its facts replaced; or a `custom` one, with `word` and `step`. */
export interface ShiftRegisterSettings extends Partial<Omit<Part, 'label'>> {
  readonly part: keyof typeof PARTS | 'custom';
  /** The channels are dealt to these in equal runs. Parts that share one are addressed from 0, or chained. */
  readonly latches: readonly number[];
  /** Default 0. */
  readonly spiMode?: number;
}

/** The part's row with the settings laid over it. Throws if it cannot be wired that way. */
export function partOf(settings: ShiftRegisterSettings, channels: number): Part & { readonly bits: number } {
  const row: Partial<Part> = settings.part === 'custom' ? {} : PARTS[settings.part];
  const { label = 'custom part' } = row;
  const {
    word = row.word,
    step = row.step,
    bandHz = row.bandHz,
    isChained = row.isChained,
    latches,
  } = settings;
  if (word === undefined || step === undefined)
    throw new InputError('a custom part needs its word and its step');
  if (!/^((!?[DA]\d\d?|[01])( +|$))+$/.test(word))
    throw new InputError(`the word "${word}" should list its bits like "0 D5 D4 !D3 A1 A0"`);
  const bits = widthOf(word, 'D');
  if (bits < 1 || bits > 16) throw new InputError(`the word "${word}" needs from 1 to 16 code bits`);

  const addresses = 2 ** widthOf(word, 'A');
  if (channels % latches.length !== 0)
    throw new InputError(`${channels} channels cannot be shared equally among ${latches.length} latch pins`);
  if (channels / latches.length > addresses && !(isChained && addresses === 1)) {
    throw new InputError(
      `a latch pin serves at most ${addresses} ${label}, so ${channels} channels need more than ${latches.length}`,
    );
  }
  const chainBits = word.trim().split(/ +/).length * (addresses === 1 ? channels / latches.length : 1);
  if (chainBits > MOST_BITS)
    throw new InputError(`a chain holds up to ${MOST_BITS} bits, not ${chainBits}; give it more latch pins`);
  return { label, word, step, bandHz, isChained, bits };
}

function widthOf(word: string, letter: 'A' | 'D'): number {
  const used = new Set(Array.from(word.matchAll(new RegExp(`${letter}(\\d+)`, 'g')), ([, n]) => Number(n)));
  if (Math.max(-1, ...used) >= used.size)
    throw new InputError(`the word "${word}" skips one of its ${letter} bits`);
  return used.size;
}

function wordFor(word: string, code: number, address: number): Bits {
  const bitFor = (_: string, not: string, letter: string, n: string): string =>
    String((((letter === 'D' ? code : address) >> Number(n)) & 1) ^ not.length);
  return word.replace(/(!?)([DA])(\d+)/g, bitFor).replaceAll(' ', '');
}

export function shiftRegisterBank(bridge: Bridge, settings: ShiftRegisterSettings, channels: number): Bank {
  const { latches, spiMode = 0 } = settings;
  const { label, word } = partOf(settings, channels);
  const perLatch = channels / latches.length;

  async function set(codes: readonly number[], signal?: AbortSignal): Promise<void> {
    for (const [i, pin] of latches.entries()) {
      const words = codes.slice(i * perLatch, (i + 1) * perLatch).map((code, n) => wordFor(word, code, n));
      // In a chain the first channel is nearest the bridge, so its word goes last.
      for (const bits of word.includes('A') ? words : [words.toReversed().join('')]) {
        signal?.throwIfAborted();
        await bridge.shift({ pin, spiMode, isLatched: true }, bits);
      }
    }
  }
  return { identity: `${channels} × ${label}, ${bridge.identity}`, set, confirm: bridge.confirm };
}
