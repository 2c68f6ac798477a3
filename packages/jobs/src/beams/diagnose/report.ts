import { outliersOf, type Diagnosis, type FittedCut } from '@beambench/analysis';
import { formatFrequency } from '@beambench/formats';
import { type ArrayDesign, highest, type Pattern } from '@beambench/kernel';
import type { Figure, Trace } from '@beambench/plots';
import { type Block, type Fact, facts, figure, type Plots, section } from '../../report/blocks.js';
import { channelList, counted, fixed } from '../../report/words.js';
import {
  assumedFacts,
  channelsTable,
  doubtBanner,
  doubtLines,
  faultLines,
  HOW_TO_READ,
  type Remedies,
} from '../channel-report.js';

/** `titles` are by cut. */
export function diagnosisBlocks(
  diagnosis: Diagnosis & Remedies & { readonly frequencyHz: number },
  design: ArrayDesign,
  titles: readonly string[],
): Block[] {
  return [
    doubtBanner(diagnosis),
    section('Channels'),
    channelsTable(diagnosis.channels),
    HOW_TO_READ,
    facts(['Frequency', formatFrequency(diagnosis.frequencyHz)], ...fitFacts(diagnosis, design)),
    verdictLines(diagnosis).join('\n'),
    section('Fit'),
    ...diagnosis.cuts.map((cut, i) => figure(titles[i], (plots) => overlayFigure(plots, cut, titles[i]))),
  ];
}

function verdictLines(diagnosis: Diagnosis & Remedies): string[] {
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

function fitFacts(
  { search, residualDb, depthWavelengths, cuts, distanceM }: Diagnosis,
  design: ArrayDesign,
): Fact[] {
  const method = search
    ? `phase retrieval from ${search.starts} starts (TensorFlow.js, ${search.backend})`
    : 'least squares';
  const fitted: Fact[] = [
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
function overlayFigure({ cutFigure }: Plots, cut: FittedCut, title: string): Figure {
  const { levelDb, phiDeg } = cut.measured;
  const peakDb = highest(levelDb);
  const planeDeg = phiDeg[levelDb.indexOf(peakDb)];
  const isInPlane = (_: number, i: number): boolean => phiDeg[i] === planeDeg;
  const trace = (name: string, pattern: Pattern): Trace => ({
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
