// A bias table in words, for the terminal and the report alike.
import { verificationOf } from '@beambench/analysis';
import { highest, lowest } from '@beambench/kernel';
import type { BiasTable, CarrierEntry, Harmonic } from '@beambench/rf';
import type { Table } from '../report/blocks.js';
import { fixed } from '../report/words.js';
import { mhz } from './megahertz.js';

export function harmonicText({ order, fromBand, intoBand, spanHz }: Harmonic): string {
  const span = spanHz.map((hz) => fixed(hz / 1e6, 0)).join(' to ');
  return `harmonic ${order} of band ${fromBand} lands in band ${intoBand} (${span} MHz)`;
}

export function channelsTable({ channels, axesHz, entries, samples }: BiasTable): Table {
  const reachable = entries.filter((entry) => entry.reachable);
  return {
    heading: ['Channel', 'From', 'To', 'Seen in', 'Median uncertainty', 'Worst'],
    rows: channels.map(({ name }, k) => {
      const sigmasHz = reachable.map((entry) => entry.sigmasHz[k]).sort((a, b) => a - b);
      return [
        name,
        mhz(lowest(axesHz[k])),
        mhz(highest(axesHz[k])),
        `${samples.filter(({ dips }) => dips[k]).length} of ${samples.length}`,
        mhz(sigmasHz.at(sigmasHz.length >> 1)),
        mhz(sigmasHz.at(-1)),
      ];
    }),
  };
}

export function carriersTable({ unit }: BiasTable, list: readonly CarrierEntry[]): Table {
  return {
    heading: ['LTE', 'Covered', `Settings${unit && ` (${unit})`}`, 'Match', 'Notes'],
    rows: list.map(({ carriers, covered, entry, matchDb, problem, harmonics, isNearOctave, isolationDb }) => [
      carriers.join('+'),
      covered ? 'yes' : 'no',
      entry?.settings.map((setting) => fixed(setting, 2)).join(', ') ?? '-',
      fixed(matchDb, 1, ' dB'),
      [
        problem,
        ...harmonics.map(harmonicText),
        isNearOctave && 'near an octave, so isolation may be poor',
        isolationDb !== undefined && (covered || isNearOctave) && `isolation ${fixed(isolationDb, 0, ' dB')}`,
      ]
        .filter(Boolean)
        .join('; '),
    ]),
  };
}

export function summaryOf(table: BiasTable, toleranceHz: number): string {
  const { axesHz, entries, samples } = table;
  const reachable = entries.filter((entry) => entry.reachable).length;
  const checked = verificationOf(table, toleranceHz);
  return (
    `A table of ${axesHz.map(({ length }) => length).join(' × ')} from ${samples.length} sweeps; ` +
    `${reachable} of its ${entries.length} entries are reachable.` +
    (checked
      ? `\nVerified: ${checked.within} of ${checked.entries} are within ${mhz(toleranceHz)}, and the worst that was seen is ${mhz(checked.worstHz)} off.`
      : '') +
    (checked?.uncertain
      ? `\nAnother ${checked.uncertain} read as near, but too uncertainly to count; calibrate at the antenna, or give a wider tolerance.`
      : '')
  );
}
