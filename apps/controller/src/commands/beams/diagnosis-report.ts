import { outliersOf, type Diagnosis, type FittedCut } from '@beambench/analysis';
import { type ArrayDesign, highest, type Pattern } from '@beambench/kernel';
import type * as Plots from '@beambench/plots';
import { channelList } from '../../benches.js';
import { counted, fixed } from '../../terminal/text.js';
import {
  assumedFacts,
  channelsTable,
  doubtLines,
  faultLines,
  HOW_TO_READ,
  type Remedies,
} from './channel-report.js';

export function verdictLines(diagnosis: Diagnosis & Remedies): string[] {
  const { doubts, channels } = diagnosis;
  if (doubts.length > 0) return doubtLines(diagnosis);
  const faults = faultLines(channels);
  const suspects = outliersOf(channels);
  return [
    ...(faults.length > 0 ? faults : ['No channel is dead or reversed.']),
    ...(suspects.length > 0
      ? [
          `A stuck bit could explain ${channelList(suspects)}. Cuts cannot tell, but calibrate tests each bit.`,
        ]
      : []),
  ];
}

export function fitFacts(
  { search, residualDb, depthWavelengths, cuts, distanceM }: Diagnosis,
  design: ArrayDesign,
): [string, string][] {
  const method = search
    ? `phase retrieval from ${search.starts} starts (TensorFlow.js, ${search.backend})`
    : 'least squares';
  const fitted: [string, string][] = [
    ...assumedFacts(design, distanceM),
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
  diagnosis: Diagnosis & Remedies,
  design: ArrayDesign,
  title: string,
  titles: readonly string[],
): string {
  const { channels, cuts } = diagnosis;
  const fit = fitFacts(diagnosis, design).map(([name, value]) => `${name}: ${value}.`);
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
