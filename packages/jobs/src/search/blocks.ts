// What the searching jobs say alike.
import { type ArrayDesign, describeTaper, type Price } from '@beambench/kernel';
import { type Block, type Fact, facts, note } from '../report/blocks.js';
import { counted, fixed } from '../report/words.js';

/** In beamwidths. The commanded direction is then about 0.5 dB down. */
const NOTABLE_SHORTFALL = 0.2;

export function duration(ms: number): string {
  return ms < 1000 ? fixed(ms, 0, ' ms') : fixed(ms / 1000, 1, ' s');
}

export function sideLobeText(sllDb: number | null): string {
  return sllDb === null ? 'no side lobe' : fixed(sllDb, 2, ' dB');
}

export function bestFound(moves: number, seed: number, searchMs: number): string {
  return `The best found in ${duration(searchMs)}, and not proven best. --seed ${seed} --moves ${moves} repeats it.`;
}

export function elementFact({ element }: Pick<ArrayDesign, 'element'>): Fact {
  if (element.kind === 'measured')
    return ['Element', `${counted(element.patterns.length, 'pattern')} from files`];
  return ['Element', element.kind === 'cos' ? `a field of cos^${element.exponent} θ` : element.kind];
}

/** What every figure rests on, whether it was given or is a default. */
export function assumptions(design: ArrayDesign): Block {
  const { feed, spacingWavelengths } = design;
  const isUneven = 'spacingsWavelengths' in feed && feed.spacingsWavelengths !== undefined;
  return facts(
    elementFact(design),
    !isUneven && feed.kind !== 'free' && ['Spacing', `${Number(spacingWavelengths.toFixed(4))} λ`],
    ['Taper', describeTaper(design)],
    'excitation' in feed && ['Excitation', feed.excitation],
  );
}

/** No limit binds the peak in plain steering, so a small array can meet them all and yet hardly turn its beam. */
export function shortfall({ peakDeg, hpbwDeg }: Penalty, scanDeg: number, beam = 'the beam'): Block {
  const shortDeg = Math.abs(scanDeg) - Math.abs(peakDeg);
  return (
    shortDeg > NOTABLE_SHORTFALL * (hpbwDeg ?? 90) &&
    note(`steered to ${scanDeg}°, ${beam} peaks at only ${fixed(peakDeg, 1, '°')}`)
  );
}

/** A directivity, or where element patterns give none, null and the peak's level in their files' reference. */
export type Level =
  | { readonly directivityDbi: number; readonly peakDb?: undefined }
  | { readonly directivityDbi: null; readonly peakDb: number };

export type WithLevel<Figures> = Omit<Figures, 'directivityDbi'> & Level;

/** A design's performance penalty, which results hold as `price`. */
export type Penalty = WithLevel<Omit<Price, 'fullArray'>> & {
  readonly fullArray: WithLevel<Price['fullArray']>;
};

export function levelName({ directivityDbi }: Level): string {
  return directivityDbi === null ? 'Peak level' : 'Directivity';
}

export function levelText({ directivityDbi, peakDb }: Level): string {
  return directivityDbi === null ? fixed(peakDb, 2, ' dB') : fixed(directivityDbi, 2, ' dBi');
}

export function penaltyBlocks(penalty: Penalty, scanDeg: number): Block[] {
  const { peakDeg, hpbwDeg, scanLossDb, fullArray } = penalty;
  const withAll = `with ${counted(fullArray.shifters, 'phase shifter')}`;
  return [
    facts(
      ['Scan', `${scanDeg}°, with the side lobes verified by plain sums`],
      ['Peak', fixed(peakDeg, 2, '°')],
      [levelName(penalty), `${levelText(penalty)} (${levelText(fullArray)} ${withAll})`],
      ['Beamwidth', `${fixed(hpbwDeg, 2, '°')} (${fixed(fullArray.hpbwDeg, 2, '°')} ${withAll})`],
      ['Scan loss', fixed(scanLossDb, 2, ' dB')],
    ),
    shortfall(penalty, scanDeg),
  ];
}
