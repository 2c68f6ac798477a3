// What `pattern --out` can show of a beam.
import { writePatternCsv } from '@beambench/formats';
import {
  type Beam,
  elementCurrents,
  type FieldOptions,
  hasDirectivity,
  highest,
  magnitudes,
  type Pattern,
  phasesRad,
  degrees,
  simulateCut,
  simulateGrid,
  simulateUvMap,
  steps,
} from '@beambench/kernel';
import type { CutFigureOptions, Figure } from '@beambench/plots';
import { metres } from '../../inputs/distance.js';
import { csvOf } from '../../report/csv.js';
import type { Plots } from '../../report/blocks.js';

export interface Scene extends FieldOptions {
  readonly beam: Beam;
  readonly title: string;
  readonly thetaDeg?: Float64Array;
  readonly phiDeg?: Float64Array;
  readonly rangeDb: number;
  readonly limit?: CutFigureOptions['limit'];
}

export interface View {
  readonly csv: (scene: Scene) => string;
  readonly figure: (plots: Plots, scene: Scene) => Figure;
}

/** At a finite distance, the level is the directivity that a range of that length would report. */
function levelLabel({ beam: { array, distanceM } }: Scene): string {
  const isKnown = hasDirectivity(array);
  if (distanceM === undefined) return isKnown ? 'Directivity (dBi)' : 'Level (dB)';
  return `Level at ${metres(distanceM)} (${isKnown ? 'dBi' : 'dB'})`;
}

const cut: View = {
  csv: (scene) => writePatternCsv([simulateCut(scene.beam, scene.thetaDeg, scene)]),
  figure: ({ cutFigure }, scene) => {
    const pattern = simulateCut(scene.beam, scene.thetaDeg, scene);
    const trace = { name: 'Simulated', anglesDeg: pattern.thetaDeg, levelsDb: pattern.levelDb };
    return cutFigure([trace], { ...scene, levelLabel: levelLabel(scene) });
  },
};

const uv: View = {
  csv: (scene) => {
    const { axis, levelDb } = simulateUvMap(scene.beam, undefined, scene);
    const rows = Array.from(levelDb, (level, i) => [
      axis[i % axis.length],
      axis[Math.floor(i / axis.length)],
      level,
    ]);
    return csvOf([['u', 'v', 'level_db'], ...rows.filter(([, , level]) => !Number.isNaN(level))]);
  },
  figure: ({ uvFigure }, scene) =>
    uvFigure(simulateUvMap(scene.beam, undefined, scene), scene.title, scene.rangeDb, levelLabel(scene)),
};

function gridOf(
  scene: Scene,
  arrange: (angles: Float64Array) => Float64Array,
): [Float64Array, Float64Array, Pattern] {
  const [thetas, phis] = [scene.thetaDeg ?? steps(0, 180, 0.5), scene.phiDeg ?? steps(0, 360, 1)].map(
    arrange,
  );
  return [thetas, phis, simulateGrid(scene.beam, thetas, phis, scene)];
}

const grid: View = {
  csv: (scene) => writePatternCsv([gridOf(scene, (angles) => angles)[2]]),
  figure: ({ mapFigure }, scene) => {
    // Behind cos elements there is nothing to draw.
    const front = scene.beam.array.element.kind === 'cos' ? steps(0, 90, 0.25) : undefined;
    const [x, y, pattern] = gridOf({ ...scene, thetaDeg: scene.thetaDeg ?? front }, (angles) =>
      angles.toSorted(),
    );
    const topDb = Math.ceil(highest(pattern.levelDb));
    const labels = { title: scene.title, xLabel: 'θ (°)', yLabel: 'φ (°)', valueLabel: levelLabel(scene) };
    return mapFigure({ x, y, values: pattern.levelDb }, { ...labels, range: [topDb - scene.rangeDb, topDb] });
  },
};

function currentsCsv({ beam: { array, weights } }: Scene): string {
  const { x, y } = array.elements;
  const current = elementCurrents(array.feed, weights);
  const phases = phasesRad(current);
  const rows = Array.from(magnitudes(current), (size, n) => [n + 1, x[n], y[n], size, degrees(phases[n])]);
  return csvOf([['element', 'x_wavelengths', 'y_wavelengths', 'amplitude', 'phase_deg'], ...rows]);
}

const isLinear = ({ beam }: Scene): boolean => beam.array.elements.y.every((y) => y === 0);

/** A value at each element: a curve along a linear array, and colours over a planar one. */
function overAperture(
  plots: Plots,
  scene: Scene,
  values: Float64Array,
  { label, range }: { label: string; range?: [number, number] },
): Figure {
  const { title, beam } = scene;
  const { elements } = beam.array;
  if (!isLinear(scene)) return plots.apertureFigure(elements, values, { title, valueLabel: label, range });
  return plots.lineFigure([{ name: label, x: elements.x, y: values, style: 'marks' }], {
    title,
    xLabel: 'x (wavelengths)',
    yLabel: label,
    yRange: range,
  });
}

const currents: View = {
  csv: currentsCsv,
  figure: (plots, scene) => {
    const current = elementCurrents(scene.beam.array.feed, scene.beam.weights);
    const isReal = current.im.every((part) => Math.abs(part) < 1e-12);
    return isReal
      ? overAperture(plots, scene, current.re, { label: 'Current' })
      : overAperture(plots, scene, magnitudes(current), { label: 'Magnitude of the current' });
  },
};

const phases: View = {
  csv: currentsCsv,
  figure: (plots, scene) => {
    const current = elementCurrents(scene.beam.array.feed, scene.beam.weights);
    const sizes = magnitudes(current);
    const phasesDeg = phasesRad(current).map((phase, n) => (sizes[n] > 0 ? degrees(phase) : NaN));
    return overAperture(plots, scene, phasesDeg, { label: 'Phase of the current (°)', range: [-180, 180] });
  },
};

const layout: View = {
  csv: ({ beam: { array } }) => {
    const { x, y } = array.elements;
    const rows = array.feed.entries.map(({ element: n, channel, re, im }) => [
      n + 1,
      x[n],
      y[n],
      channel + 1,
      re,
      im,
    ]);
    return csvOf([['element', 'x_wavelengths', 'y_wavelengths', 'channel', 're', 'im'], ...rows]);
  },
  figure: ({ layoutFigure }, { beam }) => layoutFigure(beam.array, 'Elements, coloured by channel'),
};

export const VIEWS = { cut, uv, grid, currents, phases, layout };
