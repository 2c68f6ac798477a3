import type { BeamReached } from '@beambench/formats';
import {
  type ArrayDesign,
  type BeamMetrics,
  buildArray,
  hasDirectivity,
  simulateCut,
  steerBeam,
  type SynthesisResult,
  type SynthesizedBeam,
} from '@beambench/kernel';
import { type Block, figure, type Table } from '../../report/blocks.js';
import { counted, fixed } from '../../report/words.js';
import { type Limits, limitsOf } from '../beam-limits.js';
import type { Interruptible } from '../best-so-far.js';
import { type Level, levelName, levelText } from '../blocks.js';

const MOST_ROWS_SHOWN = 15;

export type BeamFigures = BeamReached & Pick<BeamMetrics, 'peakDeg' | 'hpbwDeg'> & Level;

/** A long table is thinned to evenly spaced rows, and any beam that misses a limit. */
export function beamsTable(limits: Limits, beams: readonly BeamFigures[]): Table {
  const stride = Math.max(1, (beams.length - 1) / (MOST_ROWS_SHOWN - 1));
  const evenly = new Set(Array.from({ length: MOST_ROWS_SHOWN }, (_, row) => Math.round(row * stride)));
  const shown = beams.filter(({ misses }, i) => evenly.has(i) || misses.length > 0);
  const hasMisses = shown.some(({ misses }) => misses.length > 0);
  const columns = limitsOf(limits, beams[0]);
  return {
    heading: [
      ...['Scan', 'Peak', 'Beamwidth', levelName(beams[0])],
      ...columns.map(({ name }) => name),
      ...(hasMisses ? ['Misses'] : []),
    ],
    rows: shown.map((beam) => [
      `${beam.scanDeg}°`,
      fixed(beam.peakDeg, 2, '°'),
      fixed(beam.hpbwDeg, 2, '°'),
      levelText(beam),
      ...columns.map(({ of, text }) => text(of(beam))),
      ...(hasMisses ? [beam.misses.join(', ')] : []),
    ]),
  };
}

interface Verdict extends Omit<SynthesisResult, 'beams'>, Interruptible {
  readonly beams: readonly BeamReached[];
  readonly plainMaxScanDeg: number | null;
}

export function verdict(
  { beams, maxScanDeg, limitedBy, plainMaxScanDeg, interrupted }: Verdict,
  isListed: boolean,
): string {
  const stopped = interrupted ? `Stopped after ${counted(beams.length, 'beam')}. ` : '';
  const missing = beams.filter(({ misses }) => misses.length > 0).length;
  if (isListed && missing === 0) return `${stopped}The limits are met.`;
  if (isListed) return `${stopped}A limit is missed in ${missing} of ${counted(beams.length, 'beam')}.`;
  if (maxScanDeg === null) return 'No weights were found that meet the limits, even at broadside.';
  const beyond = limitedBy.length > 0 ? `, and then missed in ${limitedBy.join(' and ')}` : '';
  const plain =
    plainMaxScanDeg === null
      ? 'misses the side-lobe limit even at broadside'
      : `holds the side lobes to ${fixed(plainMaxScanDeg, 1, '°')}`;
  return `${stopped}The limits are met out to ±${fixed(maxScanDeg, 1, '°')}${beyond}. Plain steering ${plain}.`;
}

export function beamFigure(design: ArrayDesign, beam: SynthesizedBeam, sllLimitDb: number): Block {
  const { scanDeg, weights, directivityDbi: peakDb } = beam;
  return figure('beam', ({ cutFigure }) => {
    const plain = steerBeam(buildArray(design), { scanDeg });
    const traces = Object.entries({ Synthesised: { ...plain, weights }, 'Plain steering': plain }).map(
      ([name, steered]) => {
        const { thetaDeg, levelDb } = simulateCut(steered);
        return { name, anglesDeg: thetaDeg, levelsDb: levelDb };
      },
    );
    return cutFigure(traces, {
      title: `The beam at ${scanDeg}°`,
      levelLabel: hasDirectivity(plain.array) ? 'Directivity (dBi)' : 'Level (dB)',
      limit: { name: `${sllLimitDb} dB`, levelDb: peakDb + sllLimitDb },
    });
  });
}
