import { highest, lowest } from '@beambench/kernel';
import { type Figure, framed, INK, valueAxis } from '../figure.js';
import { pngDataUrl } from './png.js';

/** Samples on a grid whose lines rise, evenly or not. */
export interface MapData {
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** The value at x[i], y[j] is at j·x.length + i. NaN leaves a blank. */
  readonly values: ArrayLike<number>;
}

export interface MapFigureOptions {
  readonly title: string;
  /** With their units, such as "Level (dB)". */
  readonly xLabel: string;
  readonly yLabel: string;
  readonly valueLabel: string;
  /** Values beyond it take the colours of its ends. By default it fits the data. */
  readonly range?: readonly [number, number];
  readonly isSquare?: boolean;
  /** Points to ring. */
  readonly marks?: readonly (readonly [x: number, y: number])[];
}

/** Stops along viridis, which rises evenly in lightness. */
const SCALE = [
  '#440154',
  '#472d7b',
  '#3b528b',
  '#2c728e',
  '#21918c',
  '#28ae80',
  '#5ec962',
  '#addc30',
  '#fde725',
];
const SHADES = 255;
const PALETTE = palette();
const [LEFT, TOP, HEIGHT] = [72, 48, 440];

/** A heat map. It is drawn as one picture, so that its size does not grow with the data. */
export function mapFigure(data: MapData, options: MapFigureOptions): Figure {
  const { title, xLabel, yLabel, valueLabel, isSquare = false, marks = [] } = options;
  const [least, most] = options.range ?? rangeOf(data.values);
  const width = isSquare ? HEIGHT : 660;
  const [across, up] = [axisOf(data.x, width), axisOf(data.y, HEIGHT)];
  const pixels = shaded(data, [across.samples, up.samples.toReversed()], [least, most]);
  const image = pngDataUrl({ width, pixels, palette: PALETTE });
  const figure = framed(title, {
    grid: { left: LEFT, top: TOP, width, height: HEIGHT, outerBoundsMode: 'none' },
    xAxis: valueAxis(xLabel, 30, across.settings),
    yAxis: valueAxis(yLabel, 48, up.settings),
    graphic: [
      { type: 'image', x: LEFT, y: TOP, z: -1, silent: true, style: { image, width, height: HEIGHT } },
      ...colourBar(LEFT + width + 24, [least, most], valueLabel),
    ],
    series: [
      {
        type: 'scatter',
        data: marks,
        symbolSize: 11,
        itemStyle: { color: 'transparent', borderColor: '#ff3b30', borderWidth: 2, opacity: 1 },
        silent: true,
      },
    ],
  });
  return { ...figure, height: TOP + HEIGHT + 56 };
}

/** An entry of the palette for each pixel, given the samples that its column and its row show. */
function shaded(
  { x, values }: MapData,
  [columns, rows]: readonly [number[], number[]],
  [least, most]: readonly [number, number],
): Uint8Array {
  const pixels = new Uint8Array(columns.length * rows.length);
  const shadesPerUnit = (SHADES - 1) / (most - least);
  for (let row = 0, at = 0; row < rows.length; row++) {
    const first = rows[row] * x.length;
    for (let column = 0; column < columns.length; column++, at++) {
      const shade = (values[first + columns[column]] - least) * shadesPerUnit;
      // NaN passes neither test, and stays blank.
      if (shade > 0) pixels[at] = shade < SHADES - 1 ? shade + 1.5 : SHADES;
      else if (shade <= 0) pixels[at] = 1;
    }
  }
  return pixels;
}

function rangeOf(values: ArrayLike<number>): [number, number] {
  const finite = Float64Array.from(values).filter(Number.isFinite);
  if (finite.length === 0) return [0, 1];
  const [least, most] = [lowest(finite), highest(finite)];
  return most > least ? [least, most] : [least - 1, most + 1];
}

/** The axis over `places`, and which of them is nearest to each of its pixels. */
function axisOf(places: ArrayLike<number>, pixels: number): { settings: object; samples: number[] } {
  const last = places.length - 1;
  const [min, max] = last > 0 ? [places[0], places[last]] : [places[0] - 1, places[0] + 1];
  let nearest = 0;
  const samples = Array.from({ length: pixels }, (_, pixel) => {
    const place = min + ((pixel + 0.5) * (max - min)) / pixels;
    while (nearest < last && places[nearest + 1] - place < place - places[nearest]) nearest++;
    return nearest;
  });
  const axisLabel = { color: INK, formatter: (value: number) => tidy(value) };
  return { settings: { min, max, axisLabel, splitLine: { show: false }, axisTick: { show: true } }, samples };
}

const tidy = (value: number): string => String(Number(value.toPrecision(6)));

function palette(): Uint8Array {
  const stops = SCALE.map((colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16)));
  const shades = Array.from({ length: SHADES }, (_, shade) => {
    const place = (shade * (stops.length - 1)) / (SHADES - 1);
    const [below, above] = [stops[Math.floor(place)], stops[Math.ceil(place)]];
    return below.map((level, i) => Math.round(level + (place % 1) * (above[i] - level)));
  });
  return Uint8Array.from([[255, 255, 255], ...shades].flat());
}

/** Up to eight round values. */
function ticks(least: number, most: number): number[] {
  const decade = 10 ** Math.floor(Math.log10((most - least) / 7));
  const step = decade * ([1, 2, 5].find((factor) => (most - least) / (factor * decade) <= 7) ?? 10);
  const first = Math.ceil(least / step);
  return Array.from({ length: Math.floor(most / step) - first + 1 }, (_, i) => (first + i) * step);
}

function colourBar(left: number, [least, most]: readonly [number, number], label: string): object[] {
  const colorStops = SCALE.map((color, i) => ({ offset: i / (SCALE.length - 1), color }));
  const text = (words: string, place: object, align: string): object => ({
    type: 'text',
    ...place,
    style: { text: words, fill: INK, align, verticalAlign: 'middle', fontSize: 12 },
  });
  return [
    {
      type: 'rect',
      shape: { x: left, y: TOP, width: 16, height: HEIGHT },
      style: { fill: { type: 'linear', x: 0, y: 1, x2: 0, y2: 0, colorStops } },
    },
    ...ticks(least, most).map((value) =>
      text(tidy(value), { x: left + 22, y: TOP + (HEIGHT * (most - value)) / (most - least) }, 'left'),
    ),
    text(label, { x: left + 88, y: TOP + HEIGHT / 2, rotation: Math.PI / 2 }, 'center'),
  ];
}
