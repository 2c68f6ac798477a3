import {
  activeReflection,
  type ArrayDesign,
  type Beam,
  beamMetrics,
  type BeamMetrics,
  coneMetrics,
  feedLossDb,
  lossBudget,
  type PhasedArray,
  scanLossDb,
  sideLobeLevelDb,
  sllBandwidth,
} from '@beambench/kernel';
import { findMaximumScan } from '../maximum-scan.js';

/** One point of a sweep. */
export interface Point {
  readonly design: ArrayDesign;
  readonly beam: Beam;
  readonly sllLimitDb: number;
  readonly signal: AbortSignal;
}

export interface Metric<Key extends string = MetricKey> {
  /** In JSON. */
  readonly key: Key;
  readonly label: string;
  readonly of: (point: Point) => number | null | Promise<number | null>;
  /** Whether the side-lobe limit is drawn across its figure. */
  readonly hasLimit?: boolean;
  /** It cannot be known of element patterns that are single cuts. */
  readonly needsSphere?: boolean;
}

const known = new WeakMap<Beam, BeamMetrics>();

function metricsOf({ beam }: Point): BeamMetrics {
  const metrics = known.get(beam) ?? beamMetrics(beam);
  known.set(beam, metrics);
  return metrics;
}

/** It does not depend on the scan. */
const maximumScans = new WeakMap<PhasedArray, Promise<number | null>>();

function maximumScanOf({ beam: { array }, sllLimitDb, signal }: Point): Promise<number | null> {
  const scan = maximumScans.get(array) ?? findMaximumScan(array, sllLimitDb, signal);
  maximumScans.set(array, scan);
  return scan;
}

function bandPercent({ design, beam, sllLimitDb }: Point): number | null {
  const share = sllBandwidth(design, beam, sllLimitDb);
  return share === null ? null : Number((100 * share).toFixed(1));
}

/** By the name that `--metric` takes. */
export const METRICS = {
  sll: {
    key: 'sllDb',
    label: 'Side-lobe level (dB)',
    of: ({ beam }) => sideLobeLevelDb(beam),
    hasLimit: true,
  },
  'cone-sll': {
    key: 'coneSllDb',
    label: 'Worst side-lobe level over φ (dB)',
    of: ({ beam }) => coneMetrics(beam.array, beam.scanDeg).sllDb,
    hasLimit: true,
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
    of: (point) => metricsOf(point).directivityDbi,
    needsSphere: true,
  },
  gain: {
    key: 'gainDbi',
    label: 'Gain (dBi)',
    of: ({ design, beam }) => lossBudget(design, beam).gainDbi,
    needsSphere: true,
  },
  'scan-loss': { key: 'scanLossDb', label: 'Scan loss (dB)', of: ({ beam }) => scanLossDb(beam) },
  'feed-loss': { key: 'feedLossDb', label: 'Feed loss (dB)', of: ({ beam }) => feedLossDb(beam) },
  'max-scan': {
    key: 'maxScanDeg',
    label: 'Maximum scan (°)',
    of: maximumScanOf,
  },
  band: { key: 'bandPercent', label: 'Band to each side (%)', of: bandPercent },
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
} as const satisfies Record<string, Metric<string>>;

export type MetricName = keyof typeof METRICS;
export type MetricKey = (typeof METRICS)[MetricName]['key'];
