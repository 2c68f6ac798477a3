import type { ChannelEstimate } from '@beambench/analysis';
import type * as Plots from '@beambench/plots';
import { channelList } from '../../benches.js';
import { fixed } from '../../terminal/text.js';

const FAULTS = {
  dead: 'Dead, with almost no signal',
  reversed: 'Reversed, about half a turn from the rest',
} as const;

export function channelsTable(channels: readonly ChannelEstimate[]): Plots.TextTable {
  const hasFault = channels.some(({ fault }) => fault);
  return {
    heading: ['Channel', 'Gain error', '±', 'Phase error', '±', ...(hasFault ? ['Fault'] : [])],
    rows: channels.map(({ gainDb, gainSigmaDb, phaseDeg, phaseSigmaDeg, fault }, i) => {
      const known = (value: number): number | undefined => (fault === 'dead' ? undefined : value);
      return [
        String(i + 1),
        fixed(gainDb, 2, ' dB'),
        fixed(known(gainSigmaDb), 2),
        fixed(known(phaseDeg), 1, '°'),
        fixed(known(phaseSigmaDeg), 1),
        ...(hasFault ? [fault ?? ''] : []),
      ];
    }),
  };
}

export const HOW_TO_READ = 'Errors are relative to the median channel; ± is one standard uncertainty.';

export function faultLines(channels: readonly ChannelEstimate[]): string[] {
  return Object.entries(FAULTS).flatMap(([name, meaning]) => {
    const faulty = channels.flatMap(({ fault }, channel) => (fault === name ? [channel] : []));
    return faulty.length > 0 ? [`${meaning}: ${channelList(faulty)}.`] : [];
  });
}
