import { type ComplexArray, complexArray } from '@beambench/kernel';
import { type Network, type NoisePoint, toScattering } from '@beambench/rf';
import { Lines, quoted, type TextSource } from '../lines.js';
import { plainNumbers, toHertz } from '../numerals.js';
import { referencesFrom } from './assemble.js';
import { fromPair } from './pairs.js';
import {
  defaultHeader,
  type Header,
  MOST_PORTS,
  readKeyword,
  readOptions,
  referencesOf,
  splitKeyword,
  withoutComment,
} from './touchstone-header.js';

const NOISE_COLUMNS = 5;
const IMPEDANCE_COMMENT = /^!\s*port impedance(?=[\s\d+.-]|$)/i;
const OPTION = /^([kmg]?hz|[syzhgr]|ri|ma|db|[\d.,e+]+)$/i;
const ONLY_NUMBERS = /^[\s\d+.,e-]+$/i;

/** The numbers of each frequency as written, in one flat array. */
interface Points {
  /** Where each begins. */
  readonly lines: readonly number[];
  readonly values: Float64Array;
  /** By point, from the comment that HFSS puts after it. */
  readonly impedances: ReadonlyMap<number, readonly number[]>;
}

/** By its version, a full option line, or a bare `#` straight above four pairs. */
export function isTouchstone(head: string): boolean {
  const lines = head.split('\n').map(withoutComment).filter(Boolean);
  const isOptionLine = (line: string, i: number): boolean => {
    const words = line.slice(1).split(/\s+/).filter(Boolean);
    if (words.length === 0) return i === 0 && plainNumbers(lines.at(1) ?? '')?.length === 9;
    return words.every((word) => OPTION.test(word)) && words.some((word) => /^([sr]|ri|ma)$/i.test(word));
  };
  return lines.some(
    (line, i) => /^\[version\]/i.test(line) || (line.startsWith('#') && isOptionLine(line, i)),
  );
}

function portsInName(name: string): number | undefined {
  const digits = /\.[syzhg]([1-9]\d*)p(\.gz)?$/i.exec(name)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/** Versions 1 and 2, with the points in the file's order. */
export function readTouchstone(source: TextSource): Network {
  const lines = new Lines(source);
  const header = readHeader(lines);
  const ports = header.ports ?? portsInName(source.name) ?? portsInData(source);
  if (ports > MOST_PORTS) throw lines.error(`it has ${ports} ports, and the limit is ${MOST_PORTS}`);
  if (ports !== 2 && (header.parameter === 'H' || header.parameter === 'G'))
    throw lines.error(`${header.parameter}-parameters need two ports, not ${ports}`);
  if (ports === 2 && header.isVersion2 && header.matrix === 'full' && header.isByColumn === undefined)
    throw lines.error('S21 and S12 cannot be told apart; add "[Two-Port Data Order] 21_12" or "12_21"');
  const z0Ohm = referencesOf(lines, header, ports);

  const places = placesOf(header, ports);
  const size = 1 + 2 * places.length;
  const points = readPoints(lines, header, ports, size);
  const noise = readNoise(lines, header, ports, z0Ohm[0]);
  for (const [what, stated, found] of [
    ['frequencies', header.points, points.lines.length],
    ['noise frequencies', header.noisePoints, noise.length],
  ] as const) {
    if (stated !== undefined && stated !== found)
      throw lines.error(`the header promises ${stated} ${what}, but there are ${found}`);
  }

  const values = matricesOf(points, header, ports, places);
  // Version 1 has divided its values by the references already.
  const s =
    header.parameter === 'S'
      ? values
      : toScattering(header.parameter, values, header.isVersion2 ? z0Ohm : z0Ohm.map(() => 1));
  const frequenciesHz = Float64Array.from(points.lines, (_, i) =>
    toHertz(points.values[i * size], header.hertzPerUnit),
  );
  for (let i = 0; i < s.re.length; i++) {
    if (!Number.isFinite(s.re[i] + s.im[i]))
      throw lines.error('these values give no finite S-parameter', points.lines[Math.floor(i / ports ** 2)]);
  }
  return {
    ports,
    frequenciesHz,
    s,
    z0Ohm,
    ...(header.parameter === 'S' && solverReferences(lines, points, ports)),
    ...(header.modes && { modes: header.modes }),
    ...(noise.length > 0 && { noise }),
  };
}

/** Up to the first row of data. Text above the option line is taken for a title. */
function readHeader(lines: Lines): Header {
  const header = defaultHeader();
  for (;;) {
    const next = lines.peek();
    if (next === undefined) throw lines.error('there is no data after the header');
    if (header.hasOptions && !/^[!#[]/.test(next)) return header;
    const line = withoutComment(lines.expect('its data'));
    if (line.startsWith('#')) {
      if (!header.hasOptions) readOptions(lines, line.slice(1), header);
    } else if (line.startsWith('[')) {
      if (splitKeyword(line)[0] !== 'network data') readKeyword(lines, line, header);
    } else if (/\d\s+[\d+.-]/.test(line) && ONLY_NUMBERS.test(line)) {
      throw lines.error(
        'the units are not stated; put an option line, such as "# GHz S MA R 50", above the data',
      );
    }
  }
}

/** A version 1 point is a line with an odd count of numbers, and the even ones after it: 1 + 2N² in all. */
function portsInData(source: TextSource): number {
  const lines = new Lines(source);
  readHeader(lines);
  let total = 0;
  for (const line of lines) {
    const { length } = lines.numbers(withoutComment(line));
    if (total > 0 && length % 2 === 1) break;
    total += length;
  }
  const ports = Math.sqrt((total - 1) / 2);
  if (Number.isInteger(ports) && ports > 0) return ports;
  throw lines.error(`the first point has ${total} numbers, which fits no count of ports`);
}

/** The row and column of each pair in a point. */
function placesOf({ matrix, isByColumn = true }: Header, ports: number): (readonly [number, number])[] {
  const all = Array.from({ length: ports ** 2 }, (_, i) => [Math.floor(i / ports), i % ports] as const);
  if (matrix !== 'full')
    return all.filter(([row, column]) => (matrix === 'lower' ? column <= row : column >= row));
  return ports === 2 && isByColumn ? all.map(([row, column]) => [column, row]) : all;
}

function readPoints(lines: Lines, header: Header, ports: number, size: number): Points {
  const starts: number[] = [];
  const impedances = new Map<number, number[]>();
  let all = new Float64Array(1024);
  let filled = 0;
  let list: number[] | undefined;
  const wrongSize = (count: number): Error =>
    lines.error(`a ${ports}-port point has ${size} numbers, but this one has ${count}`, starts.at(-1));

  for (let line = lines.next(); line !== undefined; line = lines.next()) {
    if (line.startsWith('!')) {
      const isList = IMPEDANCE_COMMENT.test(line);
      const text = isList ? line.replace(IMPEDANCE_COMMENT, '') : line.slice(1);
      if (isList && filled > 0) impedances.set(starts.length - 1, (list = []));
      else if (!ONLY_NUMBERS.test(text) || !/\d/.test(text)) list = undefined;
      if (list) for (const value of lines.numbers(text)) list.push(value);
      continue;
    }
    list = undefined;
    if (line.startsWith('#')) continue;
    if (line.startsWith('[')) {
      lines.back();
      break;
    }
    const values = lines.numbers(withoutComment(line));
    if (values.length === 0) continue;
    const begun = filled % size;
    if (begun > 0) {
      // Version 1 breaks lines between pairs only, so an odd count is the next frequency, come too soon.
      if (begun + values.length > size || (!header.isVersion2 && values.length % 2 === 1))
        throw wrongSize(begun);
    } else if (ports === 2 && values.length === NOISE_COLUMNS && values[0] <= all[filled - size]) {
      lines.back();
      break;
    } else {
      starts.push(lines.number);
      if (values.length > size) throw wrongSize(values.length);
      asFrequency(lines, values[0]);
    }
    if (filled + values.length > all.length) {
      const larger = new Float64Array(2 * (filled + values.length));
      larger.set(all);
      all = larger;
    }
    for (const value of values) all[filled++] = value;
  }
  if (filled === 0) throw lines.error('there is no data after the header');
  if (filled % size > 0) throw wrongSize(filled % size);
  return { lines: starts, values: all, impedances };
}

function asFrequency(lines: Lines, value: number): number {
  if (value >= 0 && value < 1e18) return value;
  throw lines.error(`${value} cannot be a frequency`);
}

/** Whatever follows the network's data. */
function readNoise(lines: Lines, header: Header, ports: number, z0Ohm: number): NoisePoint[] {
  const noise: NoisePoint[] = [];
  for (const whole of lines) {
    const line = withoutComment(whole);
    const keyword = line.startsWith('[') ? splitKeyword(line)[0] : undefined;
    if (keyword === 'end') break;
    if (line === '' || line.startsWith('#') || (keyword === 'noise data' && ports === 2)) continue;
    if (keyword !== undefined) throw lines.error(`${quoted(line)} cannot follow the data of a ${ports}-port`);
    const [frequency, minimumFigureDb, optimumMagnitude, optimumDeg, resistance] = lines.row(
      NOISE_COLUMNS,
      'a noise point',
      line,
    );
    if (!(Math.abs(resistance) < 1e18)) throw lines.error(`${resistance} cannot be a noise resistance`);
    noise.push({
      frequencyHz: toHertz(asFrequency(lines, frequency), header.hertzPerUnit),
      minimumFigureDb,
      optimumMagnitude,
      optimumDeg,
      resistanceOhm: header.isVersion2 ? resistance : resistance * z0Ohm,
    });
  }
  return noise;
}

function matricesOf(
  { lines, values }: Points,
  { format, matrix }: Header,
  ports: number,
  places: readonly (readonly [number, number])[],
): ComplexArray {
  const matrices = complexArray(lines.length * ports ** 2);
  const own = places.map(([row, column]) => row * ports + column);
  const mirrored = matrix === 'full' ? own : places.map(([row, column]) => column * ports + row);
  lines.forEach((_, point) => {
    const start = point * ports ** 2;
    const from = point * (1 + 2 * own.length);
    for (let i = 0; i < own.length; i++) {
      const { re, im } = fromPair(format, values[from + 2 * i + 1], values[from + 2 * i + 2]);
      matrices.re[start + own[i]] = matrices.re[start + mirrored[i]] = re;
      matrices.im[start + own[i]] = matrices.im[start + mirrored[i]] = im;
    }
  });
  return matrices;
}

/** HFSS gives each point's true references in a comment: a pair for each port, or a matrix with them on its diagonal. */
function solverReferences(lines: Lines, points: Points, ports: number): Partial<Network> {
  if (points.impedances.size === 0) return {};
  const z0 = complexArray(points.lines.length * ports);
  points.lines.forEach((line, point) => {
    const impedances = points.impedances.get(point) ?? [];
    const stride = impedances.length === 2 * ports ? 2 : 2 * (ports + 1);
    if ((stride !== 2 && impedances.length !== 2 * ports ** 2) || impedances.includes(-Infinity))
      throw lines.error(
        `this point's "! Port Impedance" comment needs ${2 * ports} numbers, not ${impedances.length}`,
        line,
      );
    for (let port = 0; port < ports; port++) {
      z0.re[point * ports + port] = impedances[port * stride];
      z0.im[point * ports + port] = impedances[port * stride + 1];
    }
  });
  return referencesFrom(z0, ports);
}
