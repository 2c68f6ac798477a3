// Production test: limits and masks, which set the exit code.
import { checkMask } from '@beambench/analysis';
import { type LimitMask, readMask } from '@beambench/formats';
import { highest, InputError } from '@beambench/kernel';
import type { Command } from 'commander';
import { readSource } from '../../files.js';
import { angle, decibels, frequency } from '../../options.js';
import { hertz } from '../../reports/comparison.js';
import { fixed } from '../../terminal/text.js';
import { about } from './choose.js';
import { refuseUnused } from './open.js';
import { type Findings, frequencyAxis, type Views } from './views.js';

const UNITS = {
  DB: { read: decibels, show: (db: number | null) => fixed(db, 2, ' dB') },
  DEG: { read: angle, show: (deg: number | null) => fixed(deg, 2, '°') },
  F: { read: frequency, show: hertz },
};

/** By option. One marked `either way` is held against the size of a difference. */
const LIMITS = {
  maxRms: ['DB', 'RMS error'],
  maxStray: ['DB', 'equivalent stray signal'],
  maxLevelOffset: ['DB', 'level offset, either way'],
  maxPointing: ['DEG', 'pointing offset, either way'],
  maxWidthChange: ['DEG', 'difference in half-power width, either way'],
  maxSll: ['DB', 'measured side-lobe level'],
  maxShift: ['F', 'resonance shift, either way'],
  minBandwidth: ['F', 'measured bandwidth'],
} as const;

type LimitName = keyof typeof LIMITS;
const NAMES = Object.keys(LIMITS) as LimitName[];
const flagOf = (name: LimitName): string => name.replace(/[A-Z]/g, '-$&').toLowerCase();

export interface LimitOptions extends Partial<Record<LimitName, number>> {
  readonly mask?: string;
  readonly maskAbsolute?: boolean;
}

/** A comparison, and what its limits can be held against. */
export interface Compared extends Findings {
  /** Null where the data does not show it, which fails the limit. */
  readonly values: Partial<Record<LimitName, number | null>>;
  readonly maskUnit: LimitMask['unit'];
  readonly underMask: (mask: LimitMask) => { x: Float64Array; levelsDb: Float64Array };
}

interface Check {
  readonly name: string;
  readonly value: number | null;
  readonly limit: number;
  readonly passed: boolean;
}

export function addLimitOptions(command: Command): Command {
  command.optionsGroup('Limits; the exit code is 1 if one is not met:');
  for (const name of NAMES) {
    const [unit, what] = LIMITS[name];
    command.option(`--${flagOf(name)} <${unit}>`, what, UNITS[unit].read);
  }
  return command
    .option('--mask <FILE>', 'upper and lower lines for the measurement, against angle or frequency')
    .option('--mask-absolute', "a pattern's mask is in its own levels, not in dB from its peak");
}

export async function judged(
  compared: Compared,
  options: LimitOptions,
): Promise<Findings & { passed: boolean }> {
  const { values, maskUnit } = compared;
  refuseUnused(
    options,
    NAMES.filter((name) => !(name in values)),
    maskUnit === 'Hz' ? 'networks' : 'patterns',
  );
  const results = NAMES.flatMap((name) => {
    const [limit, value = null] = [options[name], values[name]];
    if (limit === undefined) return [];
    const [unit, what] = LIMITS[name];
    const size = value !== null && what.endsWith('either way') ? Math.abs(value) : value;
    const passed = size !== null && (name.startsWith('min') ? size >= limit : size <= limit);
    const check: Check = { name: flagOf(name), value, limit, passed };
    return [
      { check, cells: [value === null ? 'not found' : UNITS[unit].show(value), UNITS[unit].show(limit)] },
    ];
  });
  const mask = options.mask === undefined ? undefined : await masked(compared, options.mask);
  const all = [...results, ...(mask ? [mask] : [])];
  const passed = all.every(({ check }) => check.passed);
  const table = {
    heading: ['Limit', 'Found', 'Allowed', 'Result'],
    rows: all.map(({ check, cells }) => [check.name, ...cells, check.passed ? 'pass' : 'FAIL']),
  };
  return {
    ...compared,
    json: { ...compared.json, limits: all.map(({ check }) => check), passed },
    facts: all.length > 0 ? [['Result', passed ? 'pass' : 'FAIL'], ...compared.facts] : compared.facts,
    tables: all.length > 0 ? [table, ...compared.tables] : compared.tables,
    views: { ...compared.views, ...(mask && { mask: mask.view }) },
    passed,
  };
}

async function masked(
  { maskUnit, underMask }: Compared,
  path: string,
): Promise<{ check: Check & { at: number }; cells: string[]; view: Views[string] }> {
  const mask = readMask(await readSource(path));
  const isFrequency = maskUnit === 'Hz';
  if (mask.unit !== maskUnit)
    throw new InputError(`${path} must be a mask against ${isFrequency ? 'frequency' : 'angle'}`);
  const { x, levelsDb } = underMask(mask);
  const { marginDb, x: at } = about(path, () => checkMask(mask, x, levelsDb));
  const margin = `${fixed(marginDb, 2, ' dB')} margin at ${isFrequency ? hertz(at) : fixed(at, 2, '°')}`;
  const { xLabel, scaled } = isFrequency
    ? frequencyAxis(highest(x))
    : { xLabel: 'Angle θ (°)', scaled: (angleDeg: number) => angleDeg };
  const leastDb = Math.min(
    highest(levelsDb) - 50,
    -highest([...mask.upperDb, ...mask.lowerDb].map((db) => 10 - db)),
  );
  return {
    check: { name: 'mask', value: marginDb, limit: 0, passed: marginDb >= 0, at },
    cells: [margin, '0.00 dB'],
    view: ({ lineFigure }) =>
      lineFigure(
        [
          { name: 'Measured', x: x.map(scaled), y: levelsDb.map((level) => Math.max(level, leastDb)) },
          ...Object.entries({ 'Upper limit': mask.upperDb, 'Lower limit': mask.lowerDb })
            .filter(([, y]) => y.some(Number.isFinite))
            .map(([name, y]) => ({ name, x: mask.x.map(scaled), y, style: 'dashed' as const })),
        ],
        { title: `Mask: ${margin}`, xLabel, yLabel: 'Level (dB)' },
      ),
  };
}
