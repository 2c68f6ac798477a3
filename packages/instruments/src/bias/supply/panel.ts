import { InstrumentError, LinkError, quote } from '../../errors.js';
import { completeLines, line } from '../../link/frames.js';
import type { Link } from '../../link/link.js';
import { agreed, askingTwice } from '../../link/twice.js';
import { query, sendAll } from '../../scpi.js';
import type { SupplyDialect } from './dialects.js';

/** A supply may keep its setting to 10 mV only. */
const SETTING_TOLERANCE_VOLTS = 0.0051;
/** After this much silence, the supply is asked whether it knew the query. */
const DOUBT_MS = 500;

/** What a person could do at a supply's front panel. Each call acts on the output that is selected. */
export interface SupplyPanel {
  readonly select: (output: number) => Promise<void>;
  readonly isOn: () => Promise<boolean>;
  readonly setting: () => Promise<number>;
  readonly set: (volts: number) => Promise<void>;
  readonly measure: () => Promise<number>;
  /** Whether it says that it is in its current limit. One that measures its terminals is not asked. */
  readonly isLimited: () => Promise<boolean>;
  readonly selection: () => Promise<number>;
  /** Undefined if this firmware lacks the query, which must not keep bias from getting safe. */
  readonly read: (command: string) => Promise<string | undefined>;
}

export function supplyPanel(link: Link, dialect: SupplyDialect): SupplyPanel {
  function misread(command: string, reply: string, why: string, Kind = LinkError): InstrumentError {
    return new Kind(link.name, `answered ${quote(command)} with ${quote(reply)}, ${why}.`);
  }

  function numberIn(command: string, reply: string): number {
    const value = Number(/^[+-]?[\d.]+(e[+-]?\d+)?(?=,|$)/i.exec(reply)?.[0]);
    if (Math.abs(value) < 9e37) return value;
    throw misread(command, reply, 'which is not a number');
  }

  // For what a ramp starts from: one wrong digit would make its first step a jump.
  const queryTwice = (command: string): Promise<string> => query(askingTwice(link), command);

  async function setAndCheck(header: string, value: number, tolerance: number): Promise<void> {
    await sendAll(link, [`${header} ${value}`]);
    const reply = await query(link, `${header}?`);
    if (Math.abs(numberIn(`${header}?`, reply) - value) <= tolerance) return;
    const why = `though it was sent ${value}. Check its cable and its front panel`;
    throw misread(`${header}?`, reply, why, await blameFor(link, `${header}?`, reply));
  }

  const lacking = new Set<string>();
  async function read(command: string): Promise<string | undefined> {
    const [header] = command.split(' ');
    if (lacking.has(header)) return undefined;
    const first = await link
      .ask(`${command}\n`, line, { isTagged: true, withinMs: DOUBT_MS })
      .catch((error: unknown) => {
        if (!(error instanceof LinkError)) throw error;
      });
    if (first !== undefined) return agreed(link, quote(command), first, () => query(link, command));
    // An error's own form tells it from a late reply.
    const error = await link.ask(':SYST:ERR?\n', (received) =>
      completeLines(received).find((text) => /^[+-]?\d+\s*,/.test(text)),
    );
    await sendAll(link, ['*CLS']);
    if (!/^-1\d\d\b/.test(error)) return queryTwice(command);
    lacking.add(header);
    return undefined;
  }

  return {
    read,
    selection: async () =>
      dialect.select ? numberIn(`${dialect.select}?`, await query(link, `${dialect.select}?`)) : 1,
    isLimited: async () => dialect.isLimited !== undefined && Number(await read(dialect.isLimited)) === 1,
    // Checked before any voltage follows, which would otherwise reach another load.
    select: async (output) => {
      if (dialect.select) await setAndCheck(dialect.select, output, 0);
    },
    isOn: async () => {
      const reply = await queryTwice(`${dialect.output}?`);
      if (/^(ON|OFF|\+?[01])$/i.test(reply)) return /ON|1/i.test(reply);
      throw misread(`${dialect.output}?`, reply, 'which is neither on nor off');
    },
    setting: async () => numberIn(`${dialect.volts}?`, await queryTwice(`${dialect.volts}?`)),
    set: (volts) => setAndCheck(dialect.volts, volts, SETTING_TOLERANCE_VOLTS),
    measure: async () => numberIn(dialect.measure, await query(link, dialect.measure)),
  };
}

/** A wrong reply is the supply's own if it comes again, and otherwise was garbled on its way. */
export async function blameFor(link: Link, command: string, reply: string): Promise<typeof InstrumentError> {
  return (await query(link, command).catch(() => reply)) === reply ? InstrumentError : LinkError;
}

/** The same link, ending each line in another way. */
export function withLineEnd(link: Link, lineEnd: string): Link {
  const ended = (request: string | Uint8Array): string | Uint8Array =>
    typeof request === 'string' ? request.replace(/\n$/, lineEnd) : request;
  return {
    ...link,
    send: (request) => link.send(ended(request)),
    ask: (request, frame, options) => link.ask(ended(request), frame, options),
  };
}
