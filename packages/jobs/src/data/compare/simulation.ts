// An ARRAY file in the place of a simulated pattern.
import type { Source } from '@beambench/formats';
import { type ArrayDesign, type Beam, degrees, type Pattern, simulateGrid, steps } from '@beambench/kernel';
import { traitsOf, withTraits } from '../../engine/fields.js';
import { arrayFile, dataFile } from '../../inputs/files.js';
import { type FileInput, fileInput, type Loaded, upload } from '../../inputs/loaded.js';

export interface Model {
  readonly kind: 'array';
  readonly path: string;
  readonly design: ArrayDesign;
  readonly scanDeg: number;
}

/** A file is told by its name. Only an ARRAY can come as an object, or in another job's result. */
function loadSimulated(given: FileInput): Promise<Loaded<ArrayDesign | Source | Source[]>> {
  const name = typeof given === 'string' ? given : upload.safeParse(given).data?.name;
  const isArray = name === undefined || /\.(ya?ml|json)$/i.test(name);
  return (isArray ? arrayFile : dataFile).parseAsync(given);
}

export const simulatedFile = withTraits(fileInput.transform(loadSimulated), traitsOf(arrayFile));

/** In front of the array, with about four samples to a lobe. */
export function simulateHemisphere(beam: Beam): Pattern {
  const lobeDeg = degrees(1 / beam.array.apertureWavelengths);
  const stepDeg = [2, 1, 0.5].find((step) => step <= lobeDeg / 4) ?? 0.25;
  return simulateGrid(beam, steps(0, 90, stepDeg), steps(0, 360 - stepDeg, stepDeg));
}
