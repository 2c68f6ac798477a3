import { InstrumentError, quote } from '../../errors.js';
import type { Link } from '../../link/link.js';

/** Reads a setting by its header. Gives undefined if this model has no such setting. */
export type ReadSetting = (header: string) => Promise<string | undefined>;

/** What a job has changed on an analyser, and how to undo it. */
export interface Loan {
  /** Reads settings that are about to be changed. Gives those that the analyser has, by header. */
  readonly note: (headers: readonly string[]) => Promise<Map<string, string>>;
  /** The commands that undo it all, last change first. They need no reply, so they work after one has gone missing. */
  readonly handBack: () => string[];
}

export const headerOf = (command: string): string => command.split(' ')[0];

export function loanOf(link: Link, read: ReadSetting): Loan {
  const undo: string[] = [];

  async function note(headers: readonly string[]): Promise<Map<string, string>> {
    const found = new Map<string, string>();
    for (const header of headers) {
      const value = await read(header);
      if (value === undefined || /^['"]*$/.test(value)) continue;
      if (!/^([\w+\-., ]+|'[^']*'|"[^"]*")$/.test(value))
        throw new InstrumentError(link.name, `gave ${quote(value)} as its ${header}, which is no setting.`);
      found.set(header, value);
    }
    for (const [header, value] of found) undo.unshift(`${header} ${value}`);
    return found;
  }

  return { note, handBack: () => undo.splice(0) };
}
