import type { Diagnosis, Doubt, FittedCut } from '@beambench/analysis';
import { highest, type Pattern } from '@beambench/kernel';
import type * as Plots from '@beambench/plots';
import { counted, fixed } from '../../terminal/text.js';
import { channelsTable, faultLines, HOW_TO_READ } from './channel-report.js';

const DOUBTS: Record<Doubt, string> = {
  'reversed-angle':
    'The cuts fit far better with their angles reversed. If the positioner counts the other way, use --reverse-angle.',
  'negated-phase':
    'The cuts fit far better with their phases negated. Use --negate-phase if the file takes time as exp(−jωt), or --reverse-angle if the positioner counts the other way.',
  'poor-fit':
    'No channel errors explain these cuts well. Check the ARRAY file, its element pattern, and the scan given for each cut.',
  'several-solutions':
    'Several sets of errors fit equally well. The table shows the mildest, and its ± covers the others that were found. Measure phase, or more scans; an array of equal groups always needs phase.',
  'not-repeated':
    'Too few starts reached this fit to rule out a better one. Measure more scans, or try another --seed.',
  'too-little-data':
    "The cuts leave some channels' errors open. Measure a wider span of angles, more scans or planes, or with less noise.",
};

export function verdictLines({ doubts, channels }: Diagnosis): string[] {
  if (doubts.length > 0) return ['This result is NOT reliable.', ...doubts.map((doubt) => DOUBTS[doubt])];
  const faults = faultLines(channels);
  return faults.length > 0 ? faults : ['No channel is dead or reversed.'];
}

export function fitFacts({ search, residualDb, depthWavelengths, cuts }: Diagnosis): [string, string][] {
  const method = search
    ? `phase retrieval from ${search.starts} starts (TensorFlow.js, ${search.backend})`
    : 'least squares';
  const fitted: [string, string][] = [
    ['Method', `${method}, over ${counted(cuts.length, 'cut')}`],
    ['Unexplained', `${fixed(residualDb, 1, ' dB')} RMS, from the peak`],
  ];
  if (depthWavelengths === 0) return fitted;
  return [
    ...fitted,
    ['Aperture', `${fixed(depthWavelengths, 2)} λ in front of the axis of rotation; allowed for`],
  ];
}

/** Of a pattern with several planes, the one through its peak. */
export function overlayFigure({ cutFigure }: typeof Plots, cut: FittedCut, title: string): Plots.Figure {
  const { levelDb, phiDeg } = cut.measured;
  const peakDb = highest(levelDb);
  const planeDeg = phiDeg[levelDb.indexOf(peakDb)];
  const isInPlane = (_: number, i: number): boolean => phiDeg[i] === planeDeg;
  const trace = (name: string, pattern: Pattern): Plots.Trace => ({
    name,
    anglesDeg: pattern.thetaDeg.filter(isInPlane),
    levelsDb: pattern.levelDb.filter(isInPlane).map((level) => level - peakDb),
  });
  return cutFigure(
    [
      trace('Fitted errors', cut.fitted),
      { ...trace('Measured', cut.measured), isSampled: true },
      trace('No errors', cut.faultless),
    ],
    { title, levelLabel: 'Level from the measured peak (dB)' },
  );
}

/** `titles` are by cut. */
export function diagnosisReport(
  plots: typeof Plots,
  diagnosis: Diagnosis,
  title: string,
  titles: readonly string[],
): string {
  const { channels, cuts } = diagnosis;
  const fit = fitFacts(diagnosis).map(([name, value]) => `${name}: ${value}.`);
  return plots.renderReport({
    title,
    sections: [
      { blocks: verdictLines(diagnosis) },
      { heading: 'Channels', blocks: [channelsTable(channels), HOW_TO_READ] },
      {
        heading: 'Fit',
        blocks: [fit.join(' '), ...cuts.map((cut, i) => overlayFigure(plots, cut, titles[i]))],
      },
    ],
  });
}
