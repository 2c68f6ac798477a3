import { readArray } from '@beambench/formats';
import {
  type ArrayDesign,
  type Beam,
  beamMetrics,
  type BeamMetrics,
  buildArray,
  isPlanar,
  maximumScanDeg,
  type Pattern,
  type PhasedArray,
  realBeam,
  simulateCut,
  simulateUvMap,
  steps,
  type UvMap,
} from '@beambench/kernel';

const MAP_POINTS = 147;
/** Past this, a cut needs finer steps than a screen has pixels, and takes the kernel's own. */
const MOST_COARSE_WAVELENGTHS = 24;

export interface NamedArray {
  readonly name: string;
  readonly text: string;
}

export interface Aim {
  readonly scanDeg: number;
  readonly phiDeg: number;
  /** Of each array's own design frequency. */
  readonly frequencyRatio: number;
}

export interface SimulatedBeam {
  readonly name: string;
  readonly array: PhasedArray;
  readonly cut: Pattern;
  readonly metrics: BeamMetrics;
}

const MOST_REMEMBERED = 32;
const [designs, built] = [new Map<string, ArrayDesign>(), new Map<string, PhasedArray>()];

/** A drag changes the aim many times a second, and the array never. */
function remembered<Value>(values: Map<string, Value>, key: string, make: () => Value): Value {
  const value = values.get(key) ?? make();
  if (values.size >= MOST_REMEMBERED) values.clear();
  values.set(key, value);
  return value;
}

function build({ name, text }: NamedArray, frequencyRatio: number): PhasedArray {
  const design = remembered(designs, text, () => readArray({ name, content: text }));
  return remembered(built, `${frequencyRatio} ${text}`, () =>
    buildArray(design, frequencyRatio * design.frequencyHz),
  );
}

function steered(named: NamedArray, { scanDeg, phiDeg, frequencyRatio }: Aim): Beam {
  const array = build(named, frequencyRatio);
  return realBeam(array, { scanDeg, phiDeg: isPlanar(array) ? phiDeg : 0 });
}

/** The work that the page hands to its workers, so that a large array cannot freeze the Stop button. */
export const TASKS = {
  beams({ arrays, aim }: { arrays: readonly NamedArray[]; aim: Aim }): SimulatedBeam[] {
    return arrays.map((named) => {
      const beam = steered(named, aim);
      const isCoarse = beam.array.apertureWavelengths <= MOST_COARSE_WAVELENGTHS;
      const cut = simulateCut(beam, isCoarse ? steps(-90, 90, 0.2) : undefined);
      return { name: named.name, array: beam.array, cut, metrics: beamMetrics(beam) };
    });
  },

  map({ array, aim }: { array: NamedArray; aim: Aim }): UvMap {
    return simulateUvMap(steered(array, aim), MAP_POINTS);
  },

  maximumScans({
    arrays,
    sllDb,
    frequencyRatio,
  }: {
    arrays: readonly NamedArray[];
    sllDb: number;
    frequencyRatio: number;
  }): (number | null)[] {
    return arrays.map((named) => maximumScanDeg(build(named, frequencyRatio), sllDb));
  },
};
