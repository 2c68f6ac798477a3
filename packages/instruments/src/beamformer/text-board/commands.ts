// The lines that a text board is sent, and those that it should answer with.
import { type ChannelCodes, InputError } from '@beambench/kernel';
import { checkCodes } from '../banks.js';
import { fieldsOf, fill } from './template.js';

/** A lab's own board, which takes one line of text for each setting. */
export interface TextBoardSettings {
  readonly channels: number;
  /** The board's number for the channel at the array's −x end. Default 1. */
  readonly firstChannel?: number;
  /** `command` uses `{channel}`, and `{code}` or `{deg}`. A negative step means that codes add delay. */
  readonly phase: { readonly command: string; readonly bits: number; readonly stepDeg: number };
  /** `command` uses `{channel}`, and `{code}` or `{db}`. */
  readonly attenuation?: { readonly command: string; readonly bits: number; readonly stepDb: number };
  /** Sent after the last channel, if the board applies its settings only then. */
  readonly latch?: string;
  /** Sent once the first beam is set, such as to switch on a transmitter. One with `{channel}` goes to every channel. */
  readonly enable?: readonly string[];
  /** Likewise, to switch off whatever could do harm. */
  readonly safe?: readonly string[];
  /** Asks for one line that names the board. */
  readonly identify?: string;
  /** What the board prints when it starts. Without this or `identify`, a restart goes unnoticed. */
  readonly banner?: string;
  /** The answer to every setting, which may use the command's fields. Null for a board that gives none. */
  readonly reply: string | null;
  /** Whether the board repeats each command before it answers. */
  readonly echo?: boolean;
  /** Default LF. */
  readonly lineEnd?: string;
  /** For a board that restarts when its port is opened. Default 0. */
  readonly startupMs?: number;
  /** Default 0. */
  readonly settleMs?: number;
}

export interface Exchange {
  readonly command: string;
  /** Null if none comes. Undefined if it could be any line. */
  readonly reply: string | null | undefined;
}

function exchangeOf(command: string, values: Record<string, number>, reply: Exchange['reply']): Exchange {
  return { command: fill(command, values), reply: reply && fill(reply, values).trim() };
}

/** Commands that set no code. A reply that is made of fields which they lack cannot be foretold. */
export function listed(commands: readonly string[], settings: TextBoardSettings): Exchange[] {
  const { channels, firstChannel = 1, reply } = settings;
  return commands.flatMap((command) => {
    const each: Record<string, number>[] = fieldsOf(command).includes('channel')
      ? Array.from({ length: channels }, (_, i) => ({ channel: firstChannel + i }))
      : [{}];
    const isKnown = fieldsOf(reply ?? '').every((name) => name in each[0]);
    return each.map((values) => exchangeOf(command, values, isKnown ? reply : undefined));
  });
}

/** All of them before the first is sent, so that a bad code leaves the board as it was. */
export function exchangesFor(codes: readonly ChannelCodes[], settings: TextBoardSettings): Exchange[] {
  const { firstChannel = 1, latch, reply } = settings;
  checkCodes(codes, settings);
  const exchanges = codes.flatMap((code, i) =>
    (['phase', 'attenuation'] as const).flatMap((key) => {
      const part = settings[key];
      return part ? exchangeOf(part.command, valuesFor(part, firstChannel + i, code[key]), reply) : [];
    }),
  );
  return [...exchanges, ...listed(latch === undefined ? [] : [latch], settings)];
}

type Part = NonNullable<TextBoardSettings['phase' | 'attenuation']>;

function valuesFor(part: Part, channel: number, code: number): Record<string, number> {
  return 'stepDeg' in part
    ? { channel, code, deg: code * Math.abs(part.stepDeg) }
    : { channel, code, db: code * part.stepDb };
}

export function checkTemplates(settings: TextBoardSettings): void {
  for (const part of [settings.phase, settings.attenuation]) {
    if (!part) continue;
    const fields = fieldsOf(part.command);
    if (settings.channels > 1 && !fields.includes('channel')) {
      throw new InputError(`the board's command "${part.command}" does not say which {channel} to set`);
    }
    if (fields.every((name) => name === 'channel')) {
      throw new InputError(`the board's command "${part.command}" does not say which {code} to set`);
    }
    // The simulation would have a state that the board was never told of.
    const commands = Array.from({ length: 2 ** part.bits }, (_, code) =>
      fill(part.command, valuesFor(part, 1, code)),
    );
    const same = commands.findIndex((command, code) => command === commands[code + 1]);
    if (same >= 0) {
      throw new InputError(
        `the board's command "${part.command}" is the same for codes ${same} and ${same + 1}; give it more decimals`,
      );
    }
  }
  exchangesFor(
    Array.from({ length: settings.channels }, () => ({ phase: 0, attenuation: 0 })),
    settings,
  );
}
