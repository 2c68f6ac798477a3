import { highest, lowest, type Positions } from '@beambench/kernel';
import type { Figure } from '../figure.js';
import { mapFigure, type MapFigureOptions } from './map-figure.js';
import { pitchOf } from './pitch.js';

const PIXELS = 440;

/** A value at each antenna, as a square in its place. */
export function apertureFigure(
  elements: Positions,
  values: ArrayLike<number>,
  options: Pick<MapFigureOptions, 'title' | 'valueLabel' | 'range'>,
): Figure {
  const { x, y } = elements;
  const pitch = pitchOf(elements);
  const reach = Math.ceil(Math.max(highest(x), highest(y), -lowest(x), -lowest(y)) + pitch / 2);
  const axis = Float64Array.from({ length: PIXELS }, (_, i) => reach * ((2 * i) / (PIXELS - 1) - 1));
  const pixelOf = (place: number): number => Math.round(((place / reach + 1) * (PIXELS - 1)) / 2);
  const raster = new Float64Array(PIXELS ** 2).fill(NaN);
  x.forEach((_, n) => {
    const [left, right] = [pixelOf(x[n] - pitch / 2), pixelOf(x[n] + pitch / 2)];
    for (let row = pixelOf(y[n] - pitch / 2); row <= pixelOf(y[n] + pitch / 2); row++)
      raster.fill(values[n], row * PIXELS + left, row * PIXELS + right + 1);
  });
  return mapFigure(
    { x: axis, y: axis, values: raster },
    { ...options, xLabel: 'x (wavelengths)', yLabel: 'y (wavelengths)', isSquare: true },
  );
}
