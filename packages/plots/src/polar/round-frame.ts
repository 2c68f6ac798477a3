// What the Smith and polar charts share: a unit disc on hidden square axes, with curves and labels over it.
import { COLOURS, type Figure, framed, legend } from '../figure.js';

export type Point = readonly [x: number, y: number];

export interface Curve {
  readonly name: string;
  readonly points: readonly Point[];
  readonly hasLine: boolean;
  readonly hasMarks: boolean;
}

export interface Label {
  readonly at: Point;
  readonly text: string;
}

const [SIDE, TOP, WIDTH] = [520, 64, 880];
/** Room outside the disc for its labels. */
const REACH = 1.16;

/** `count` + 1 points of a curve, for t from 0 to 1. */
export function traced(count: number, at: (t: number) => Point): Point[] {
  return Array.from({ length: count + 1 }, (_, i) => at(i / count));
}

export function circle(radius: number, centreX = 0): Point[] {
  return traced(120, (t) => [
    centreX + radius * Math.cos(2 * Math.PI * t),
    radius * Math.sin(2 * Math.PI * t),
  ]);
}

export function roundFigure(
  title: string,
  curves: readonly Curve[],
  grid: { readonly lines: readonly (readonly Point[])[]; readonly labels: readonly Label[] },
): Figure {
  const axis = { type: 'value', min: -REACH, max: REACH, show: false };
  const rule = (data: readonly Point[], color: string): object => ({
    type: 'line',
    data,
    symbol: 'none',
    color,
    lineStyle: { width: 1 },
    silent: true,
    z: 1,
  });
  const figure = framed(title, {
    legend: { ...legend(curves), orient: 'vertical', left: SIDE + 70, top: TOP + 24, itemGap: 12 },
    grid: { left: 48, top: TOP - 16, width: SIDE, height: SIDE },
    xAxis: axis,
    yAxis: axis,
    series: [
      ...curves.map(({ name, points, hasLine, hasMarks }, i) => ({
        type: 'line',
        name,
        data: points,
        color: COLOURS[i % COLOURS.length],
        symbol: hasMarks ? 'circle' : 'none',
        symbolSize: hasLine ? 4 : 8,
        showAllSymbol: true,
        lineStyle: { width: hasLine ? 1.6 : 0 },
        silent: true,
      })),
      ...grid.lines.map((line) => rule(line, '#ddd')),
      rule(circle(1), '#888'),
      {
        type: 'scatter',
        symbolSize: 0,
        itemStyle: { opacity: 1 },
        data: grid.labels.map(({ at, text }) => ({ value: at, name: text })),
        label: { show: true, formatter: '{b}', color: '#555', fontSize: 11 },
        silent: true,
      },
    ],
  });
  return { ...figure, width: WIDTH, height: TOP + SIDE };
}
