import { highest, type UvMap } from '@beambench/kernel';
import type { Figure } from '../figure.js';
import { mapFigure } from './map-figure.js';

/** A beam over visible space, down to `rangeDb` below its peak. */
export function uvFigure(
  { axis, levelDb }: UvMap,
  title: string,
  rangeDb = 40,
  valueLabel = 'Directivity (dBi)',
): Figure {
  const topDb = Math.ceil(highest(levelDb));
  return mapFigure(
    { x: axis, y: axis, values: levelDb },
    {
      title,
      xLabel: 'u = sin θ cos φ',
      yLabel: 'v = sin θ sin φ',
      valueLabel,
      range: [topDb - rangeDb, topDb],
      isSquare: true,
    },
  );
}
