import { type Calibration, formatFrequency } from '@beambench/formats';
import { wrapDeg } from '@beambench/kernel';
import { type Figure, lineFigure, renderReport } from '@beambench/plots';
import type { Calibrated } from '@beambench/procedures';
import { counted } from '../../terminal/text.js';
import { channelsTable, faultLines, HOW_TO_READ } from './channel-report.js';

/** As many as one line of a legend holds, each in its own colour. */
const CHANNELS_PER_FIGURE = 6;
const MOST_CHANNELS_DRAWN = 48;

export function channelNotes({ channels, frequencyHz }: Calibrated): string[] {
  return [`At ${formatFrequency(frequencyHz)}. ${HOW_TO_READ}`, ...faultLines(channels)];
}

export function calibrationFacts({
  calibration: { method = '', points },
  sweeps,
}: Calibrated): [string, string][] {
  const ends = new Set(
    [points[0], points[points.length - 1]].map(({ frequencyHz }) => formatFrequency(frequencyHz)),
  );
  const states = points[points.length >> 1].channels.flatMap(
    ({ phaseStates = [], attenuationStates = [] }) => [...phaseStates, ...attenuationStates],
  );
  const always: [string, string][] = [
    ['Method', `${method}; ${counted(sweeps, 'sweep')}`],
    ['Table', `${[...ends].join(' to ')}, ${counted(points.length, 'point')}`],
  ];
  if (states.length === 0) return always;
  return [...always, ['States', `${states.filter(Boolean).length} of ${states.length} measured`]];
}

export function calibrationReport(calibrated: Calibrated, title: string): string {
  const { calibration, channels } = calibrated;
  const live = [...channels.keys()].filter((channel) => channels[channel].fault !== 'dead');
  const drawn = calibration.points.length > 1 ? live.slice(0, MOST_CHANNELS_DRAWN) : [];
  const groups = drawn.flatMap((_, i) =>
    i % CHANNELS_PER_FIGURE === 0 ? [drawn.slice(i, i + CHANNELS_PER_FIGURE)] : [],
  );
  const overFrequency = {
    heading: 'Over frequency',
    blocks: [
      "A slope in phase shows a line that is longer or shorter than the others'.",
      ...groups.flatMap((group) => errorFigures(calibration, group)),
    ],
  };
  return renderReport({
    title,
    sections: [
      { blocks: calibrationFacts(calibrated).map(([name, value]) => `${name}: ${value}.`) },
      { heading: 'Channels', blocks: [channelsTable(channels), ...channelNotes(calibrated)] },
      ...(groups.length > 0 ? [overFrequency] : []),
    ],
  });
}

function errorFigures({ points }: Calibration, channels: readonly number[]): Figure[] {
  const x = points.map(({ frequencyHz }) => frequencyHz / 1e9);
  const figure = (what: string, unit: string, valuesOf: (channel: number) => number[]): Figure =>
    lineFigure(
      channels.map((channel) => ({ name: String(channel + 1), x, y: valuesOf(channel) })),
      {
        title: `${what}, channels ${channels.map((channel) => channel + 1).join(', ')}`,
        xLabel: 'Frequency (GHz)',
        yLabel: `${what} (${unit})`,
      },
    );
  return [
    figure('Phase error', '°', (channel) =>
      unwrapped(points.map((point) => point.channels[channel].phaseDeg)),
    ),
    figure('Gain error', 'dB', (channel) => points.map((point) => point.channels[channel].gainDb)),
  ];
}

function unwrapped(phasesDeg: readonly number[]): number[] {
  let lastDeg = phasesDeg[0];
  return phasesDeg.map((phaseDeg) => (lastDeg += wrapDeg(phaseDeg - lastDeg)));
}
