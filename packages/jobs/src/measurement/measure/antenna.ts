// `measure` without an ARRAY: cuts of whatever is on the turntable, with nothing to compare them to.
import { cutMetrics } from '@beambench/analysis';
import { InputError, type Pattern } from '@beambench/kernel';
import { type AccessedBench, type AntennaOptions, measureAntenna } from '@beambench/procedures';
import { hertz } from '../../data/views.js';
import { type Block, figure } from '../../report/blocks.js';
import { fixed } from '../../report/words.js';
import type { CutResult } from './cuts.js';

type Cut = CutResult & { readonly pattern: Pattern };

export async function measureAsItIs(bench: AccessedBench, options: AntennaOptions): Promise<Cut[]> {
  return (await measureAntenna(bench, options)).map(({ pattern, file }) => ({
    frequencyHz: pattern.frequencyHz ?? NaN,
    file,
    pattern,
    measured: metricsUnlessTooShort(pattern),
  }));
}

function metricsUnlessTooShort(pattern: Pattern): Cut['measured'] {
  try {
    return cutMetrics(pattern);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** `parameter` is what the VNA read, such as S21. */
export function antennaBlocks(cuts: readonly Cut[], parameter = 'S21'): Block[] {
  return [
    {
      heading: ['Frequency', 'Peak', 'Peak level', 'Width', 'SLL'],
      rows: cuts.map(({ frequencyHz, measured }) => [
        hertz(frequencyHz),
        fixed(measured?.peakDeg, 2, '°'),
        fixed(measured?.peakDb, 2, ' dB'),
        fixed(measured?.hpbwDeg, 2, '°'),
        fixed(measured?.sllDb, 1, ' dB'),
      ]),
    },
    `Levels are of ${parameter}, and are not gain. The width is at half power, and SLL is the side-lobe level.`,
    ...cuts.map(({ frequencyHz, pattern: { thetaDeg, levelDb } }) => {
      const name = hertz(frequencyHz);
      return figure(name, ({ cutFigure }) =>
        cutFigure([{ name, anglesDeg: thetaDeg, levelsDb: levelDb, isSampled: true }], {
          title: `Cut at ${name}`,
          levelLabel: `${parameter} (dB)`,
        }),
      );
    }),
  ];
}
