// The option line and keywords of the Touchstone 2.1 specification (IBIS Open Forum).
import type { CircuitParameter } from '@beambench/rf';
import { type Lines, quoted } from '../lines.js';
import { hertzPer, numeral } from '../numerals.js';
import type { PairFormat } from './pairs.js';

export const MOST_PORTS = 1024;

export interface Header {
  isVersion2: boolean;
  hasOptions: boolean;
  hertzPerUnit: number;
  parameter: 'S' | CircuitParameter;
  format: PairFormat;
  /** One for all ports, or one each. */
  referencesOhm: number[];
  ports?: number;
  /** Whether a two-port runs 11, 21, 12, 22, as in version 1. */
  isByColumn?: boolean;
  matrix: 'full' | 'lower' | 'upper';
  points?: number;
  noisePoints?: number;
  modes?: string[];
}

export function defaultHeader(): Header {
  return {
    isVersion2: false,
    hasOptions: false,
    hertzPerUnit: 1e9,
    parameter: 'S',
    format: 'MA',
    referencesOhm: [50],
    matrix: 'full',
  };
}

export function withoutComment(line: string): string {
  const bang = line.indexOf('!');
  return bang < 0 ? line : line.slice(0, bang).trim();
}

/** What follows `#`, in any order. */
export function readOptions(lines: Lines, text: string, header: Header): void {
  const resistances: number[] = [];
  let expectsOhms = false;
  for (const word of text
    .toUpperCase()
    .replace(/\bR(?=\d)/, 'R ')
    .split(/[\s;]+|,(?!\d)/)
    .filter(Boolean)) {
    const [hertz, ohms] = [hertzPer(word), numeral(word)];
    if (hertz) header.hertzPerUnit = hertz;
    else if (word === 'S' || word === 'Z' || word === 'Y' || word === 'H' || word === 'G')
      header.parameter = word;
    else if (word === 'RI' || word === 'MA' || word === 'DB') header.format = word;
    else if (word === 'R') expectsOhms = true;
    else if (expectsOhms && ohms !== undefined) resistances.push(ohms);
    else if (!/^OHMS?$/.test(word))
      throw lines.error(`${quoted(word)} has no place in an option line, such as "# GHz S MA R 50"`);
  }
  if (expectsOhms) header.referencesOhm = positive(lines, resistances);
  header.hasOptions = true;
}

function positive(lines: Lines, ohms: number[]): number[] {
  if (ohms.length > 0 && ohms.every((value) => value > 0)) return ohms;
  throw lines.error('a reference resistance must be a number above 0');
}

/** A keyword's name in lower case, and what follows it. */
export function splitKeyword(line: string): [name: string, value: string] {
  const end = line.includes(']') ? line.indexOf(']') : line.length;
  return [
    line
      .slice(1, end)
      .toLowerCase()
      .replace(/[\s_-]+/g, ' ')
      .trim(),
    line.slice(end + 1).trim(),
  ];
}

/** Any keyword that describes the data. */
export function readKeyword(lines: Lines, line: string, header: Header): void {
  const [name, value] = splitKeyword(line);
  const count = (): number => lines.count(lines.single(`the ${name}`, value), `the ${name}`);
  const oneOf = <Word extends string>(...words: Word[]): Word => {
    const word = words.find((known) => known === value.toLowerCase());
    if (word === undefined)
      throw lines.error(`the ${name} must be ${words.join(' or ')}, not ${quoted(value)}`);
    return word;
  };
  /** One word for each port, on as many lines as they take. */
  const perPort = <Item>(read: (text: string) => Item[]): Item[] => {
    if (header.ports === undefined) throw lines.error(`[Number of Ports] must come before the ${name}`);
    const items = read(value);
    while (items.length < header.ports && !lines.peek()?.startsWith('['))
      for (const item of read(withoutComment(lines.expect(`the ${name} is complete`)))) items.push(item);
    if (items.length !== header.ports)
      throw lines.error(`the ${name} has ${items.length} entries for ${header.ports} ports`);
    return items;
  };

  if (name === 'version')
    header.isVersion2 = oneOf('2.0', '2.1', '2', '2,0', '2,1', '1.0', '1.1').startsWith('2');
  else if (name === 'number of ports') header.ports = count();
  else if (name === 'number of frequencies') header.points = count();
  else if (name === 'number of noise frequencies') header.noisePoints = count();
  else if (name === 'two port data order') header.isByColumn = oneOf('12_21', '21_12') === '21_12';
  else if (name === 'matrix format') header.matrix = oneOf('full', 'lower', 'upper');
  else if (name === 'reference')
    header.referencesOhm = positive(
      lines,
      perPort((text) => lines.numbers(text)),
    );
  else if (name === 'mixed mode order')
    header.modes = perPort((text) => text.toUpperCase().split(/\s+/).filter(Boolean));
  else if (name === 'begin information')
    while (!/^\[end.information/i.test(lines.expect('[End Information]')));
  else throw lines.error(`${quoted(line)} is not a Touchstone keyword`);
}

/** Each row's reference. A differential mode sees its two ports in series, and a common mode in parallel. */
export function referencesOf(lines: Lines, { referencesOhm, modes }: Header, ports: number): number[] {
  if (referencesOhm.length !== 1 && referencesOhm.length !== ports)
    throw lines.error(`there are ${referencesOhm.length} reference resistances for ${ports} ports`);
  const ofPort = Array.from({ length: ports }, (_, port) => referencesOhm[port % referencesOhm.length]);
  return (
    modes?.map((mode) => {
      const { port, factor } = modeOf(mode);
      if (!(port >= 1 && port <= ports))
        throw lines.error(`${quoted(mode)} is not a mode, such as D1,2, C1,2 or S3`);
      return ofPort[port - 1] * factor;
    }) ?? ofPort
  );
}

/** A mode's ports, and its reference over theirs. */
export function modeOf(mode: string): { port: number; otherPort: number; factor: number } {
  const [port, otherPort = port] = /^([DC]\d+,\d+|S\d+)$/.test(mode)
    ? mode.slice(1).split(',').map(Number)
    : [NaN];
  return { port, otherPort, factor: mode.startsWith('D') ? 2 : mode.startsWith('C') ? 0.5 : 1 };
}
