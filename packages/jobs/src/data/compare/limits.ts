// Production test: limits and masks, which set the exit code.
import { checkMask } from '@beambench/analysis';
import { type LimitMask, readMask } from '@beambench/formats';
import { highest, InputError } from '@beambench/kernel';
import { flagOf, group, option } from '../../engine/fields.js';
import type { Input } from '../../engine/job.js';
import { fileKind, type Loaded } from '../../inputs/loaded.js';
import { angle, decibels, flag, frequency } from '../../inputs/values.js';
import { type Block, figure } from '../../report/blocks.js';
import { fixed } from '../../report/words.js';
import { about } from '../choose.js';
import { refuseUnused } from '../open.js';
import { type Described, frequencyAxis, hertz } from '../views.js';

const LIMITS = {
  maxRmsDb: option(decibels.optional(), 'RMS error'),
  maxStrayDb: option(decibels.optional(), 'equivalent stray signal'),
  maxLevelOffsetDb: option(decibels.optional(), 'level offset, either way'),
  maxPointingDeg: option(angle.optional(), 'pointing offset, either way'),
  maxWidthChangeDeg: option(angle.optional(), 'difference in half-power width, either way'),
  maxSllDb: option(decibels.optional(), 'measured side-lobe level'),
  maxShiftHz: option(frequency.optional(), 'resonance shift, either way'),
  minBandwidthHz: option(frequency.optional(), 'measured bandwidth'),
};

type LimitName = keyof typeof LIMITS;
const NAMES = Object.keys(LIMITS) as LimitName[];

/** These are held against the size of a difference. */
const EITHER_WAY: readonly LimitName[] = [
  'maxLevelOffsetDb',
  'maxPointingDeg',
  'maxWidthChangeDeg',
  'maxShiftHz',
];

export const limitInput = group('Limits; the exit code is 1 if one is not met', {
  ...LIMITS,
  mask: option(
    fileKind({ file: readMask }).optional(),
    'upper and lower lines for the measurement, against angle or frequency',
  ),
  maskAbsolute: option(flag, "a pattern's mask is in its own levels, not in dB from its peak"),
});

/** A comparison, and what its limits can be held against. */
export interface Compared<Result = unknown> extends Described<Result> {
  /** Null where the data does not show it, which fails the limit. */
  readonly values: Partial<Record<LimitName, number | null>>;
  readonly maskUnit: LimitMask['unit'];
  readonly underMask: (mask: LimitMask) => { x: Float64Array; levelsDb: Float64Array };
}

export interface Check {
  readonly name: string;
  readonly value: number | null;
  readonly limit: number;
  readonly passed: boolean;
  /** The angle or frequency of a mask's least margin. */
  readonly at?: number;
}

export interface Verdict {
  readonly limits: readonly Check[];
  readonly passed: boolean;
  readonly table: Block;
  readonly figure: Block;
}

export interface Checked {
  readonly check: Check;
  /** What was found, and what is allowed. */
  readonly cells: readonly string[];
  readonly figure?: Block;
}

export function judge(compared: Compared, input: Input<typeof limitInput>): Verdict {
  const { values, maskUnit } = compared;
  refuseUnused(
    input,
    NAMES.filter((name) => !(name in values)),
    maskUnit === 'Hz' ? 'networks' : 'patterns',
  );
  const mask = input.mask && masked(compared, input.mask);
  const all = [...NAMES.map((name) => held(name, values[name] ?? null, input[name])), mask].filter(
    (one) => one !== undefined,
  );
  return {
    limits: all.map(({ check }) => check),
    passed: all.every(({ check }) => check.passed),
    table: all.length > 0 && {
      heading: ['Limit', 'Found', 'Allowed', 'Result'],
      rows: all.map(({ check, cells }) => [check.name, ...cells, check.passed ? 'pass' : 'FAIL']),
    },
    figure: mask?.figure,
  };
}

function held(name: LimitName, value: number | null, limit?: number): Checked | undefined {
  if (limit === undefined) return undefined;
  const show = (one: number): string =>
    name.endsWith('Hz') ? hertz(one) : fixed(one, 2, name.endsWith('Db') ? ' dB' : '°');
  const size = value !== null && EITHER_WAY.includes(name) ? Math.abs(value) : value;
  const passed = size !== null && (name.startsWith('min') ? size >= limit : size <= limit);
  return {
    check: { name: flagOf(name), value, limit, passed },
    cells: [value === null ? 'not found' : show(value), show(limit)],
  };
}

function masked({ maskUnit, underMask }: Compared, { name: path, value: mask }: Loaded<LimitMask>): Checked {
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
    figure: figure('mask', ({ lineFigure }) =>
      lineFigure(
        [
          { name: 'Measured', x: x.map(scaled), y: levelsDb.map((level) => Math.max(level, leastDb)) },
          ...Object.entries({ 'Upper limit': mask.upperDb, 'Lower limit': mask.lowerDb })
            .filter(([, y]) => y.some(Number.isFinite))
            .map(([name, y]) => ({ name, x: mask.x.map(scaled), y, style: 'dashed' as const })),
        ],
        { title: `Mask: ${margin}`, xLabel, yLabel: 'Level (dB)' },
      ),
    ),
  };
}
