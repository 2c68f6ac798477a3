// The firmware that a text board's BENCH entry describes: it reads the commands by their templates.
import type { Duplex } from 'node:stream';
import { byteDevice, type Device } from '../device.js';

/** Splits a template into text, field, format, text and so on. */
const FIELD = /\{(\w+):?([^{}]*)\}/;
const RADIX: Partial<Record<string, number>> = { d: 10, x: 16, X: 16, b: 2 };

interface TextBoardEntry {
  readonly channels: number;
  readonly firstChannel?: number;
  readonly phase: { readonly command: string; readonly bits: number; readonly stepDeg: number };
  readonly attenuation?: { readonly command: string; readonly bits: number; readonly stepDb: number };
  readonly latch?: string;
  readonly enable?: readonly string[];
  readonly safe?: readonly string[];
  readonly identify?: string;
  readonly banner?: string;
  readonly reply: string | null;
  readonly echo?: boolean;
  readonly lineEnd?: string;
}

interface VirtualTextBoard {
  readonly device: Device;
  readonly phasesDeg: () => number[];
  /** Missing on a board with no attenuators. */
  readonly attenuationsDb?: () => number[];
  /** Whether the last of its `enable` and `safe` commands was one of `enable`. */
  readonly isEnabled: () => boolean;
  /** It forgets its settings, and prints its banner. */
  readonly restart: () => void;
}

type Fields = Partial<Record<string, number>>;

function printed(value: number, format: string): string {
  const [kind, width] = [format.slice(-1), Number(/^0(\d+)/.exec(format)?.[1] ?? 0)];
  const radix = RADIX[kind];
  const decimal = kind === 'f' ? value.toFixed(Number(format.at(-2))) : String(Number(value.toFixed(6)));
  const text = (radix ? Math.round(value).toString(radix) : decimal).padStart(width, '0');
  return kind === 'X' ? text.toUpperCase() : text;
}

/** Fields may touch, as in `{channel}{code}`, so each is as wide as its `largest` value at most. */
function readerOf(template: string, largest: Fields): (line: string) => Fields | undefined {
  const pieces = template.trim().split(FIELD);
  const fields: { name: string; radix?: number }[] = [];
  let pattern = '';
  for (let i = 0; i < pieces.length; i += 3) {
    pattern += pieces[i].replace(/\W/g, '\\$&');
    if (i + 1 === pieces.length) break;
    const [name, format] = [pieces[i + 1], pieces[i + 2]];
    const radix = RADIX[format.slice(-1)];
    const isWhole = radix !== undefined || (!format.endsWith('f') && (name === 'channel' || name === 'code'));
    const widths = [0, largest[name] ?? 0].map((value) => printed(value, format).length);
    pattern += isWhole ? `([\\d${radix === 16 ? 'a-fA-F' : ''}]{${widths.join()}})` : '(\\d+(?:\\.\\d+)?)';
    fields.push({ name, radix });
  }
  const expression = new RegExp(`^${pattern}$`);
  return (line) => {
    const texts = expression.exec(line)?.slice(1);
    const valueOf = (text: string, radix?: number): number => (radix ? parseInt(text, radix) : Number(text));
    return texts && Object.fromEntries(fields.map(({ name, radix }, i) => [name, valueOf(texts[i], radix)]));
  };
}

/** It starts with every code at 0. A line that it does not know gets `ERR`, if it replies at all. */
export function virtualTextBoard(entry: TextBoardEntry): VirtualTextBoard {
  const { channels, firstChannel = 1, phase, attenuation, latch, reply, lineEnd = '\n' } = entry;
  const lastChannel = firstChannel + channels - 1;
  const zeros = (): number[] => new Array<number>(channels).fill(0);
  const loaded = { deg: zeros(), db: zeros() };
  let [live, isEnabled] = [structuredClone(loaded), false];
  const connections = new Set<Duplex>();

  /** Each carries out a line that is its own, and gives the fields for the reply. */
  type Command = (line: string) => Fields | undefined;

  function setting(unit: 'deg' | 'db', template: string, bits: number, step: number): Command {
    const [top, size] = [2 ** bits - 1, Math.abs(step)];
    const read = readerOf(template, { channel: lastChannel, code: top, [unit]: top * size });
    return (line) => {
      const fields = read(line);
      if (!fields) return undefined;
      const { channel = firstChannel, code = Math.round((fields[unit] ?? NaN) / size) } = fields;
      if (!(channel >= firstChannel && channel <= lastChannel && code <= top)) return undefined;
      loaded[unit][channel - firstChannel] = code * step;
      if (latch === undefined) live = loaded;
      return { channel, code, [unit]: code * size };
    };
  }

  function actions(templates: readonly string[] | undefined, act: () => unknown): Command[] {
    return (templates ?? []).map((template) => {
      const read = readerOf(template, { channel: lastChannel });
      return (line) => {
        const fields = read(line);
        if (fields) act();
        return fields;
      };
    });
  }

  const commands = [
    setting('deg', phase.command, phase.bits, phase.stepDeg),
    ...(attenuation ? [setting('db', attenuation.command, attenuation.bits, attenuation.stepDb)] : []),
    ...actions(latch === undefined ? [] : [latch], () => (live = structuredClone(loaded))),
    ...actions(entry.enable, () => (isEnabled = true)),
    ...actions(entry.safe, () => (isEnabled = false)),
  ];

  function answer(line: string): string | null {
    if (line === entry.identify?.trim()) return 'beambench virtual text board';
    // One line may be both a setting and a switch, such as a safe command that sets an attenuator.
    const fields = commands.map((command) => command(line)).find((taken) => taken !== undefined);
    if (reply === null) return null;
    if (!fields) return 'ERR';
    return reply.replace(new RegExp(FIELD, 'g'), (_, name: string, format: string) =>
      printed(fields[name] ?? 0, format),
    );
  }

  const firmware = byteDevice((pending, send) => {
    const end = pending.indexOf(lineEnd);
    if (end < 0) return 0;
    const line = pending.toString('latin1', 0, end).trim();
    for (const text of [entry.echo ? line : null, answer(line)]) if (text !== null) send(`${text}\r\n`);
    return end + lineEnd.length;
  });

  return {
    device: (connection) => {
      connections.add(connection.on('close', () => connections.delete(connection)));
      firmware(connection);
    },
    phasesDeg: () => [...live.deg],
    attenuationsDb: attenuation && (() => [...live.db]),
    isEnabled: () => isEnabled,
    restart: () => {
      for (const values of Object.values(loaded)) values.fill(0);
      [live, isEnabled] = [structuredClone(loaded), false];
      if (entry.banner) for (const connection of connections) connection.write(`${entry.banner}\r\n`);
    },
  };
}
