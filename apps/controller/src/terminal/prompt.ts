import { once } from 'node:events';
import { createInterface, type Interface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import { InputError } from '@beambench/kernel';
import type { Session } from './session.js';

/** Long enough for a terminal to hand over what was typed earlier. */
const DRAIN_MS = 20;

let input: { reader: Interface; lines: number; hasEnded: boolean } | undefined;

function listen(): NonNullable<typeof input> {
  const reader = createInterface({ input: process.stdin, terminal: false });
  const state = { reader, lines: 0, hasEnded: false };
  reader.on('line', () => {
    state.lines++;
    reader.emit('change');
  });
  reader.on('close', () => {
    state.hasEnded = true;
    reader.emit('change');
  });
  return state;
}

/** Waits for Enter. A script may pipe its answers in early, but a second press of the key answers nothing. */
export async function prompt(session: Session, message: string, signal = session.signal): Promise<void> {
  signal.throwIfAborted();
  const state = (input ??= listen());
  process.stdin.resume();
  try {
    if (process.stdin.isTTY) {
      await setTimeout(DRAIN_MS);
      state.lines = 0;
    }
    session.warn(`${message}\nPress Enter when that is done.`);
    while (state.lines === 0) {
      if (state.hasEnded)
        throw new InputError('this job needs a person to press Enter, but its input has ended');
      await once(state.reader, 'change', { signal });
    }
    state.lines--;
  } finally {
    process.stdin.pause();
  }
}
