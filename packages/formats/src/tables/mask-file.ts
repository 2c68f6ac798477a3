import { linesOf, toText } from '../lines.js';
import { errorAt, type Source } from '../text.js';
import { columnOf, isAxis } from './columns.js';
import { bounded, numbersIn, readTable } from './table.js';
import { degreesIn, hertzIn, unitOfAngles } from './units.js';

/** Limit lines against angle or frequency. NaN is no limit. */
export interface LimitMask {
  readonly unit: 'deg' | 'Hz';
  readonly x: Float64Array;
  readonly upperDb: Float64Array;
  readonly lowerDb: Float64Array;
}

/** A table of `theta_deg` or `frequency_hz`, with `upper_db`, `lower_db` or both. */
export function readMask(source: Source): LimitMask {
  const table = readTable(source, linesOf(toText(source)));
  const columns = table.heading.map(columnOf);
  const axis = columns.find((column) => isAxis(column) || column.role === 'frequency');
  const [upper, lower] = [/^(upper|max)/i, /^(lower|min)/i].map((word) =>
    columns.find(({ name }) => word.test(name)),
  );
  if (!axis || !(upper ?? lower))
    throw errorAt(
      source,
      undefined,
      'head a mask theta_deg or frequency_hz, with upper_db, lower_db or both',
    );

  const x = isAxis(axis) ? degreesIn(table, axis, unitOfAngles(table, [axis])) : hertzIn(table, axis);
  const [upperDb, lowerDb] = [upper, lower].map((column) =>
    column ? bounded(table, numbersIn(table, column.index), -1000, 1000, 'a limit in dB') : x.map(() => NaN),
  );
  table.rows.forEach(({ line }, i) => {
    if (!(x[i] >= (x[i - 1] ?? -Infinity)))
      throw errorAt(source, line, `${axis.name} must be given, and must not fall`);
    if (lowerDb[i] > upperDb[i]) throw errorAt(source, line, 'the lower limit is above the upper one');
    const isAlone = (limits: Float64Array): boolean =>
      !Number.isNaN(limits[i]) &&
      [i - 1, i + 1].every((other) => !Number.isFinite(limits[other]) || x[other] === x[i]);
    if (isAlone(upperDb) || isAlone(lowerDb))
      throw errorAt(source, line, 'a limit needs a second corner, in the row above or below');
  });
  return { unit: isAxis(axis) ? 'deg' : 'Hz', x, upperDb, lowerDb };
}
