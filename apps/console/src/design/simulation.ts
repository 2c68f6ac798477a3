import { readArray } from '@beambench/formats';
import {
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

function build({ name, text }: NamedArray, frequencyRatio: number): PhasedArray {
  const design = readArray({ name, content: text });
  return buildArray(design, frequencyRatio * design.frequencyHz);
}

/** The work that the page hands to its workers, so that a large array cannot freeze the Stop button. */
export const TASKS = {
  /** The map is of the first array. */
  beams({ arrays, aim }: { arrays: readonly NamedArray[]; aim: Aim }): {
    beams: SimulatedBeam[];
    map: UvMap;
  } {
    const steered = arrays.map((named) => {
      const array = build(named, aim.frequencyRatio);
      return realBeam(array, { scanDeg: aim.scanDeg, phiDeg: isPlanar(array) ? aim.phiDeg : 0 });
    });
    const beams = steered.map((beam, i) => ({
      name: arrays[i].name,
      array: beam.array,
      cut: simulateCut(
        beam,
        beam.array.apertureWavelengths <= MOST_COARSE_WAVELENGTHS ? steps(-90, 90, 0.2) : undefined,
      ),
      metrics: beamMetrics(beam),
    }));
    return { beams, map: simulateUvMap(steered[0], MAP_POINTS) };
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
