/** An instrument was absent, silent or unwilling. The message names it, the cause and the remedy. */
export class InstrumentError extends Error {
  override readonly name = 'InstrumentError';

  constructor(
    readonly instrument: string,
    problem: string,
  ) {
    super(`${instrument} ${problem}`);
  }
}

/** The link could not be opened, was lost, went silent or was garbled. The instrument itself refused nothing. */
export class LinkError extends InstrumentError {}

/** Text from the wire, made short and safe for a terminal. */
export function quote(text: string): string {
  const shown = text.length > 60 ? `${text.slice(0, 60)}...` : text;
  return JSON.stringify(shown).replace(/[\x7f-\xff]/g, (c) => `\\x${c.charCodeAt(0).toString(16)}`);
}
