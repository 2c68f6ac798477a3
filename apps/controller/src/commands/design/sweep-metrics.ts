import {
  activeReflection,
  type ArrayDesign,
  type Beam,
  beamMetrics,
  type BeamMetrics,
  coneMetrics,
  feedLossDb,
  hasDirectivity,
  lossBudget,
  maximumScanDeg,
  scanLossDb,
  sideLobeLevelDb,
} from '@beambench/kernel';

/** One point of a sweep. */
export interface Point {
  readonly design: ArrayDesign;
  readonly beam: Beam;
  readonly sllLimitDb: number;
}

export interface Metric {
  /** In JSON. */
  readonly key: string;
  readonly label: string;
  readonly of: (point: Point) => number | null;
}

const known = new WeakMap<Beam, BeamMetrics>();

function metricsOf({ beam }: Point): BeamMetrics {
  const metrics = known.get(beam) ?? beamMetrics(beam);
  known.set(beam, metrics);
  return metrics;
}

/** By the name that `--metric` takes. */
export const METRICS: Readonly<Record<string, Metric>> = {
  sll: { key: 'sllDb', label: 'Side-lobe level (dB)', of: ({ beam }) => sideLobeLevelDb(beam) },
  'cone-sll': {
    key: 'coneSllDb',
    label: 'Worst side-lobe level over φ (dB)',
    of: ({ beam }) => coneMetrics(beam.array, beam.scanDeg).sllDb,
  },
  peak: { key: 'peakDeg', label: 'Peak (°)', of: (point) => metricsOf(point).peakDeg },
  pointing: {
    key: 'pointingErrorDeg',
    label: 'Pointing error (°)',
    of: (point) => metricsOf(point).peakDeg - point.beam.scanDeg,
  },
  hpbw: { key: 'hpbwDeg', label: 'Half-power width (°)', of: (point) => metricsOf(point).hpbwDeg },
  directivity: {
    key: 'directivityDbi',
    label: 'Directivity (dBi)',
    of: (point) => (hasDirectivity(point.beam.array) ? metricsOf(point).directivityDbi : null),
  },
  gain: {
    key: 'gainDbi',
    label: 'Gain (dBi)',
    of: ({ design, beam }) => (hasDirectivity(beam.array) ? lossBudget(design, beam).gainDbi : null),
  },
  'scan-loss': { key: 'scanLossDb', label: 'Scan loss (dB)', of: ({ beam }) => scanLossDb(beam) },
  'feed-loss': { key: 'feedLossDb', label: 'Feed loss (dB)', of: ({ beam }) => feedLossDb(beam) },
  'max-scan': {
    key: 'maxScanDeg',
    label: 'Maximum scan (°)',
    of: ({ beam, sllLimitDb }) => maximumScanDeg(beam.array, sllLimitDb),
  },
  reflection: {
    key: 'worstReflectionDb',
    label: 'Worst active reflection (dB)',
    of: ({ design, beam }) => activeReflection(design, beam).worstDb,
  },
  'total-reflection': {
    key: 'totalReflectionDb',
    label: 'Total active reflection (dB)',
    of: ({ design, beam }) => activeReflection(design, beam).totalDb,
  },
};
