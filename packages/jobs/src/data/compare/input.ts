import { z } from 'zod';
import { argument, group, option } from '../../engine/fields.js';
import type { Input } from '../../engine/job.js';
import { distance } from '../../inputs/distance.js';
import { dataFile } from '../../inputs/files.js';
import { angle, band, decibels, flag, frequency, list, output, text } from '../../inputs/values.js';
import { patternInput } from '../choose.js';
import { columns, format, openInput } from '../open.js';
import { limitInput } from './limits.js';
import { simulatedFile } from './simulation.js';

const rotation = list(angle)
  .refine(({ length }) => length === 3, 'give three angles, such as 0,90,0')
  .transform(([x, y, z]) => [x, y, z] as const);

export const forPatterns = group('Patterns', {
  scanDeg: option(angle.optional(), 'where the ARRAY was steered'),
  scanPhiDeg: option(angle.optional(), 'the plane of that scan; by default that of the cut'),
  distanceM: option(
    distance.optional(),
    "from the ARRAY's centre to the probe, such as 7.5m; by default the far field",
  ),
  rotationDeg: option(
    rotation.optional(),
    'how the model sits on the mount: degrees about x, then y, then z',
    { value: 'X,Y,Z' },
  ),
  reverseAngle: option(flag, 'for a positioner that counts the other way'),
  unshifted: option(flag, 'draw the measurement as it is, with its offsets in angle and level left in'),
});

export const compareInput = {
  measured: argument('MEASURED', dataFile, 'a pattern or network file, or a folder of Touchstone files'),
  simulated: argument('SIMULATED', simulatedFile, 'another, or an ARRAY file with --scan'),
  floorDb: option(decibels.default(-30), 'levels this far below the peak do not count in the RMS error'),
  out: option(output.optional(), 'one plot, or the whole report as a page'),
  plot: option(z.enum(['db', 'polar', 'cross', 'map', 'phase', 'smith', 'mask']).optional(), 'which to draw'),
  ...openInput,
  ...patternInput,
  ...forPatterns,
  ...group('Networks', {
    bandHz: option(band.optional(), 'compare these frequencies only'),
    thresholdDb: option(decibels.optional(), "a reflection's level at the edges of its band (default: -10)"),
  }),
  ...group('Where SIMULATED differs', {
    simulatedFormat: option(format, 'as --format, which is for MEASURED', { value: 'NAME' }),
    simulatedColumns: option(columns, 'as --columns, which is for MEASURED', { value: 'NAMES' }),
    simulatedFrequencyHz: option(frequency.optional(), "in place of the measurement's"),
    simulatedLabel: option(text.optional(), 'in place of --label'),
  }),
  ...limitInput,
};

export type CompareInput = Input<typeof compareInput>;
