import { highest, type PhasedArray, type Positions } from '@beambench/kernel';
import { type Figure, framed, valueAxis } from '../figure.js';
import { pitchOf } from './pitch.js';

const SIDE = 440;
const FILLS = ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00', '#f0e442', '#999999'];

/** The antennas, each in the colour of the channel that drives it hardest. Neighbouring channels differ. */
export function layoutFigure(array: PhasedArray, title: string): Figure {
  const { x, y } = array.elements;
  const owners = strongestChannels(array);
  const pitch = pitchOf(array.elements);
  const colours = colourApart(owners, neighbourhood(array.elements, pitch));
  const reach = Math.ceil(highest([...x, ...y].map(Math.abs)) + pitch / 2);
  const extent = { min: -reach, max: reach, splitLine: { show: false } };
  const figure = framed(title, {
    grid: { left: 72, top: 48, width: SIDE, height: SIDE, outerBoundsMode: 'none' },
    xAxis: valueAxis('x (wavelengths)', 30, extent),
    yAxis: valueAxis('y (wavelengths)', 48, extent),
    series: FILLS.map((color, fill) => ({
      type: 'scatter',
      data: owners.flatMap((channel, n) => (colours.get(channel) === fill ? [[x[n], y[n]]] : [])),
      symbol: 'rect',
      symbolSize: Math.max(1, (0.94 * SIDE * pitch) / (2 * reach)),
      itemStyle: { color, opacity: 1 },
      large: true,
      progressive: 0,
      silent: true,
    })),
  });
  return { ...figure, height: SIDE + 104 };
}

function strongestChannels({ feed }: PhasedArray): number[] {
  const owners = Array<number>(feed.elements).fill(0);
  const strongest = new Float64Array(feed.elements);
  for (const { element, channel, re, im } of feed.entries) {
    if (Math.hypot(re, im) > strongest[element])
      [strongest[element], owners[element]] = [Math.hypot(re, im), channel];
  }
  return owners;
}

/** The antennas about a pitch from each. */
function neighbourhood({ x, y }: Positions, pitch: number): (n: number) => number[] {
  const cellOf = (n: number, east = 0, north = 0): string =>
    `${Math.floor(x[n] / (1.2 * pitch)) + east},${Math.floor(y[n] / (1.2 * pitch)) + north}`;
  const cells = new Map<string, number[]>();
  x.forEach((_, n) => cells.set(cellOf(n), [...(cells.get(cellOf(n)) ?? []), n]));
  return (n) =>
    [-1, 0, 1]
      .flatMap((east) => [-1, 0, 1].flatMap((north) => cells.get(cellOf(n, east, north)) ?? []))
      .filter((other) => Math.hypot(x[other] - x[n], y[other] - y[n]) < 1.5 * pitch);
}

/** Greedily: each channel takes the first fill that none of its neighbours has. */
function colourApart(owners: readonly number[], near: (n: number) => number[]): Map<number, number> {
  const neighbours = new Map<number, Set<number>>();
  owners.forEach((channel, n) => {
    const found = neighbours.get(channel) ?? new Set<number>();
    for (const other of near(n)) found.add(owners[other]);
    neighbours.set(channel, found);
  });
  const colours = new Map<number, number>();
  for (const [channel, others] of neighbours) {
    const taken = new Set([...others].map((other) => colours.get(other)));
    const free = FILLS.findIndex((_, fill) => !taken.has(fill));
    colours.set(channel, free < 0 ? channel % FILLS.length : free);
  }
  return colours;
}
