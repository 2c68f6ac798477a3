// What calibrate and diagnose both say of an array's channels.
import type { ChannelEstimate, Doubt, Trends } from '@beambench/analysis';
import { type ArrayDesign, describeTaper } from '@beambench/kernel';
import { phaseSignRemedy } from '@beambench/procedures';
import { option } from '../engine/fields.js';
import { distance, metres } from '../inputs/distance.js';
import { type Block, type Fact, onPage, type Table } from '../report/blocks.js';
import { channelList, fixed } from '../report/words.js';

export const distanceOption = option(
  distance.optional(),
  "from the array's centre to the probe, such as 7.5m (default: the BENCH file's, or the far field)",
);

const FAULTS = {
  dead: 'Dead, with almost no signal',
  reversed: 'Reversed, about 180° from the rest',
} as const;

export function channelsTable(channels: readonly ChannelEstimate[]): Table {
  const hasFault = channels.some(({ fault }) => fault);
  return {
    heading: ['Channel', 'Gain error', '±', 'Phase error', '±', ...(hasFault ? ['Fault'] : [])],
    rows: channels.map(({ gainDb, gainSigmaDb, phaseDeg, phaseSigmaDeg, fault, stuckBits }, i) => {
      const known = (value: number): number | undefined => (fault === 'dead' ? undefined : value);
      return [
        String(i + 1),
        fixed(gainDb, 2, ' dB'),
        fixed(known(gainSigmaDb), 2),
        fixed(known(phaseDeg), 1, '°'),
        fixed(known(phaseSigmaDeg), 1),
        ...(hasFault ? [stuckBits?.map(({ name }) => `${name} stuck`).join(', ') ?? fault ?? ''] : []),
      ];
    }),
  };
}

export const HOW_TO_READ = 'Errors are relative to the median channel; ± is one standard uncertainty.';

export function faultLines(channels: readonly ChannelEstimate[]): string[] {
  const stuck = channels.flatMap(({ stuckBits = [] }, channel) =>
    stuckBits.map(({ name }) => `The ${name} of ${channelList([channel])} is stuck.`),
  );
  const others = Object.entries(FAULTS).flatMap(([name, meaning]) => {
    const faulty = channels.flatMap(({ fault }, channel) => (fault === name ? [channel] : []));
    return faulty.length > 0 ? [`${meaning}: ${channelList(faulty)}.`] : [];
  });
  return [...others, ...stuck];
}

export function assumedFacts(design: ArrayDesign, distanceM?: number): Fact[] {
  return [
    ['Taper assumed', describeTaper(design)],
    ['Range', distanceM === undefined ? 'far field assumed' : metres(distanceM)],
  ];
}

export interface Remedies {
  /** For this bench's board, if a bench is known. */
  readonly signRemedy?: string;
}

/** For the top of a page. A terminal's reader sees the end first, and the doubts are there. */
export function doubtBanner({ doubts }: { readonly doubts: readonly Doubt[] }): Block {
  return doubts.length > 0 && onPage(() => ['Do not use this result before you have read the doubts below.']);
}

/** Empty if there is no doubt. */
export function doubtLines(result: { readonly doubts: readonly Doubt[] } & Trends & Remedies): string[] {
  const { doubts, suggestedDistanceM = 0, edgeExcessDb = 0, signRemedy = phaseSignRemedy() } = result;
  const words: Record<Doubt, string> = {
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
    'reversed-phase-sign': `The board's phase sign looks reversed, so its beams go to the wrong side; ${signRemedy}.`,
    'short-range': `The phases form a bowl, as a short range of about ${Number(suggestedDistanceM.toPrecision(2))} m would make them. Correcting that would spoil the far field. Give the range's length with --distance, or as distance in the BENCH file.`,
    'other-taper': `The gains follow a curve, with the edges ${fixed(Math.abs(edgeExcessDb), 1, ' dB')} ${edgeExcessDb > 0 ? 'above' : 'below'} what is assumed. The array probably has another taper than the ARRAY file's.`,
    'cuts-disagree':
      "A channel's error changes from cut to cut, as with a stuck bit; its ± shows which. Run calibrate --states to test each bit.",
  };
  return doubts.length > 0 ? ['This result is NOT reliable.', ...doubts.map((doubt) => words[doubt])] : [];
}
