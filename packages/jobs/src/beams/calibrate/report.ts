import { type Calibration, formatFrequency } from '@beambench/formats';
import { type ArrayDesign, wrapDeg } from '@beambench/kernel';
import type { Calibrated } from '@beambench/procedures';
import { type Block, type Fact, facts, figure, onPage, section } from '../../report/blocks.js';
import { channelList, counted } from '../../report/words.js';
import {
  assumedFacts,
  channelsTable,
  doubtBanner,
  doubtLines,
  faultLines,
  HOW_TO_READ,
} from '../channel-report.js';

/** As many as one line of a legend holds, each in its own colour. */
const CHANNELS_PER_FIGURE = 6;
const MOST_CHANNELS_DRAWN = 48;

export function calibrationBlocks(calibrated: Calibrated, design: ArrayDesign): Block[] {
  return [
    doubtBanner(calibrated),
    section('Channels'),
    channelsTable(calibrated.channels),
    channelNotes(calibrated).join('\n'),
    facts(...calibrationFacts(calibrated, design)),
    doubtLines(calibrated).join('\n') || undefined,
    onPage(() => overFrequency(calibrated)),
  ];
}

function channelNotes(calibrated: Calibrated): string[] {
  const { channels, frequencyHz, examined } = calibrated;
  const cleared = examined.filter((channel) => !channels[channel].stuckBits);
  return [
    `At ${formatFrequency(frequencyHz)}. ${HOW_TO_READ}`,
    ...faultLines(channels),
    ...(cleared.length > 0 ? [`Examined bit by bit, with none found stuck: ${channelList(cleared)}.`] : []),
    unseen(calibrated),
  ];
}

function unseen({ calibration, isSignReversed }: Calibrated): string {
  if (calibration.points[0].channels.some(({ phaseStates }) => phaseStates))
    return 'The ± leaves out coupling between elements, and a bit is tested only if the measured states use it.';
  const sign = isSignReversed === undefined ? ', a reversed phase sign' : '';
  return `The ± leaves out state errors and coupling between elements. Only --states shows state errors${sign} and most bits that are stuck low.`;
}

function calibrationFacts(calibrated: Calibrated, design: ArrayDesign): Fact[] {
  const { method = '', points } = calibrated.calibration;
  const ends = new Set(
    [points[0], points[points.length - 1]].map(({ frequencyHz }) => formatFrequency(frequencyHz)),
  );
  const states = points[points.length >> 1].channels.flatMap(
    ({ phaseStates = [], attenuationStates = [] }) => [...phaseStates, ...attenuationStates],
  );
  const always: Fact[] = [
    ['Method', `${method}; ${counted(calibrated.sweeps, 'sweep')}`],
    ['Table', `${[...ends].join(' to ')}, ${counted(points.length, 'point')}`],
    ...assumedFacts(design, calibrated.distanceM),
  ];
  if (states.length === 0) return always;
  return [...always, ['States', `${states.filter(Boolean).length} of ${states.length} measured`]];
}

function overFrequency({ calibration, channels }: Calibrated): Block[] {
  const live = [...channels.keys()].filter((channel) => channels[channel].fault !== 'dead');
  const drawn = calibration.points.length > 1 ? live.slice(0, MOST_CHANNELS_DRAWN) : [];
  const groups = drawn.flatMap((_, i) =>
    i % CHANNELS_PER_FIGURE === 0 ? [drawn.slice(i, i + CHANNELS_PER_FIGURE)] : [],
  );
  if (groups.length === 0) return [];
  return [
    section('Over frequency'),
    "A slope in phase shows a line that is longer or shorter than the others'.",
    ...groups.flatMap((group) => errorFigures(calibration, group)),
  ];
}

function errorFigures({ points }: Calibration, channels: readonly number[]): Block[] {
  const x = points.map(({ frequencyHz }) => frequencyHz / 1e9);
  const drawn = (what: string, unit: string, valuesOf: (channel: number) => number[]): Block =>
    figure(what, ({ lineFigure }) =>
      lineFigure(
        channels.map((channel) => ({ name: String(channel + 1), x, y: valuesOf(channel).map(rounded) })),
        {
          title: `${what}, ${channelList(channels)}`,
          xLabel: 'Frequency (GHz)',
          yLabel: `${what} (${unit})`,
        },
      ),
    );
  return [
    drawn('Phase error', '°', (channel) =>
      unwrapped(points.map((point) => point.channels[channel].phaseDeg)),
    ),
    drawn('Gain error', 'dB', (channel) => points.map((point) => point.channels[channel].gainDb)),
  ];
}

function unwrapped(phasesDeg: readonly number[]): number[] {
  let lastDeg = phasesDeg[0];
  return phasesDeg.map((phaseDeg) => (lastDeg += wrapDeg(phaseDeg - lastDeg)));
}

/** A faultless board's errors are rounding alone, to which an axis should not stretch. */
function rounded(value: number): number {
  return Math.round(1e4 * value) / 1e4;
}
