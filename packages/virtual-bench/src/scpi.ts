import { type Device, lineDevice } from './device.js';

const QUEUE_LENGTH = 100;

/** Thrown by a handler to queue an error, as the instrument would. */
export class ScpiError extends Error {
  constructor(code: number, text: string) {
    super(`${code},"${text}"`);
  }
}

type Reply = string | Buffer | undefined;

/** `suffix` is the number after a header's second node, as in `CALC1:PAR2:SEL`. */
export type Handler = (argument: string, suffix: number) => Reply | Promise<Reply>;

/**
 * Looks commands up by their short form, in capitals, with `#` for that suffix: `CALC1:PAR#:SEL`.
 * As on a real instrument, a bad command gets no reply and leaves an entry in the error queue.
 */
export function scpiDevice(commands: Readonly<Partial<Record<string, Handler>>>): Device {
  const errors: string[] = [];
  const handlers: typeof commands = {
    ...commands,
    '*CLS': () => void errors.splice(0),
    'SYST:ERR?': () => errors.shift() ?? '+0,"No error"',
  };
  return lineDevice(async (line) => {
    const [header, ...words] = line.toUpperCase().replace(/^:/, '').split(/\s+/);
    const suffix = /(?<=:[A-Z]+)\d+/.exec(header)?.[0];
    try {
      const handler = handlers[header.replace(/(?<=:[A-Z]+)\d+/, '#')];
      if (!handler) throw new ScpiError(-113, 'Undefined header');
      const reply = await handler(words.join(' '), Number(suffix ?? 1));
      return reply === undefined ? undefined : Buffer.concat([Buffer.from(reply), Buffer.from('\n')]);
    } catch (error) {
      if (!(error instanceof ScpiError)) throw error;
      if (errors.length < QUEUE_LENGTH) errors.push(error.message);
      return undefined;
    }
  });
}

export function numberIn(argument: string): number {
  if (argument === '' || !Number.isFinite(Number(argument))) throw new ScpiError(-104, 'Data type error');
  return Number(argument);
}

export function choiceIn<Choice extends string>(argument: string, choices: readonly Choice[]): Choice {
  const choice = choices.find((candidate) => candidate === argument);
  if (choice === undefined) throw new ScpiError(-224, 'Illegal parameter value');
  return choice;
}

export function switchIn(argument: string): boolean {
  return ['ON', '1'].includes(choiceIn(argument, ['ON', 'OFF', '1', '0']));
}
