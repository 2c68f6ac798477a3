import { highest, lowest } from '@beambench/kernel';
import { figure } from '../../report/blocks.js';
import { counted } from '../../report/words.js';
import type { Opened } from '../open.js';
import { type Described, fewOf, frequencyAxis, hertz, longTable } from '../views.js';

type Curve = Omit<Opened<'curves'>['curves'][number], 'values'>;

/** Its ends are in hertz or in degrees, as its axis is. */
export interface CurvesResult extends Readonly<
  Partial<Record<'firstHz' | 'lastHz' | 'firstDeg' | 'lastDeg', number>>
> {
  readonly kind: 'curves';
  readonly points: number;
  readonly curves: readonly (Curve & Readonly<Record<'first' | 'last' | 'least' | 'most', number>>)[];
}

/** Columns that are neither a network nor a pattern. */
export function inspectCurves(
  { axis, curves, notes }: Opened<'curves'>,
  title: string,
): Described<CurvesResult> {
  const isFrequency = axis.unit === 'Hz';
  const ends = [axis.values[0], axis.values[axis.values.length - 1]];
  const finite = curves.map((curve) => ({ ...curve, values: curve.values.filter(Number.isFinite) }));
  const summaries = finite.flatMap(({ values, ...about }) =>
    values.length === 0
      ? []
      : [
          {
            ...about,
            first: values[0],
            last: values[values.length - 1],
            least: lowest(values),
            most: highest(values),
          },
        ],
  );
  const { xLabel, scaled } = isFrequency
    ? frequencyAxis(highest(axis.values))
    : { xLabel: 'Angle (°)', scaled: (angleDeg: number) => angleDeg };
  return {
    result: {
      kind: 'curves',
      points: axis.values.length,
      ...(isFrequency ? { firstHz: ends[0], lastHz: ends[1] } : { firstDeg: ends[0], lastDeg: ends[1] }),
      curves: summaries,
      notes,
    },
    facts: [
      [
        isFrequency ? 'Frequencies' : 'Angles',
        `${counted(axis.values.length, 'point')}, ${ends.map((end) => (isFrequency ? hertz(end) : `${end}°`)).join(' to ')}`,
      ],
    ],
    blocks: [
      figure('curves', ({ lineFigure }) =>
        lineFigure(
          fewOf(curves).map(({ name, values }) => ({ name, x: axis.values.map(scaled), y: values })),
          { title, xLabel, yLabel: curves.length === 1 ? curves[0].name : 'Value' },
        ),
      ),
      longTable({
        heading: ['', 'Least', 'Most'],
        rows: summaries.map(({ name, least, most }) => [name, least.toPrecision(6), most.toPrecision(6)]),
      }),
    ],
  };
}
