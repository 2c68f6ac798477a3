import { InputError, scanAgainstSize, type SizeStudy } from '@beambench/kernel';
import type { TextTable } from '@beambench/plots';
import type { Context } from '../../engine/job.js';
import { figure } from '../../report/blocks.js';
import { csvOf } from '../../report/csv.js';
import { fixed, orderText } from '../../report/words.js';
import { type SizeCurve, sizeFigure } from '../size-curves.js';
import type { Swept } from './curves.js';
import type { SweepInput } from './input.js';

export interface SizesResult {
  readonly against: 'size';
  readonly curves: readonly SizeCurve[];
}

export async function sweepSizes(
  sets: readonly (readonly number[])[],
  { arrays, shifters: counts, sllDb: sllLimitDb }: SweepInput,
  { signal, progress }: Context,
): Promise<Swept<SizesResult>> {
  const settings = settingsOf(arrays);
  const curves: SizeCurve[] = [];
  for (const shifters of counts) {
    for (const sizes of sets) {
      const name = `${shifters} of ${sizes.join(', ')}`;
      progress('Sweep', curves.length, counts.length * sets.length, name);
      const points = await scanAgainstSize({ ...settings, shifters, sizes, sllLimitDb }, { signal });
      curves.push({ name, shifters, points });
    }
  }
  const title = `Maximum scan with side lobes below ${sllLimitDb} dB`;
  return {
    result: { against: 'size', curves },
    report: { title, blocks: [figure('size', (plots) => sizeFigure(plots, curves, title)), tableOf(curves)] },
    csv: () => sheetOf(curves),
  };
}

/** An ARRAY lends its spacing, element, taper and excitation. Without one, they are the thesis's. */
function settingsOf(arrays: SweepInput['arrays']): Partial<SizeStudy> {
  if (!arrays) return {};
  const { spacingWavelengths, element, taper, feed } = arrays[0].value;
  if (
    arrays.length > 1 ||
    feed.kind !== 'grouped' ||
    element.kind === 'measured' ||
    taper.kind !== 'raised-cosine'
  ) {
    throw new InputError(
      '--sizes takes at most one ARRAY: a linear array of groups with a raised cosine, and cos or isotropic elements',
    );
  }
  return { spacingWavelengths, element, taper, excitation: feed.excitation };
}

function tableOf(curves: readonly SizeCurve[]): TextTable {
  return {
    heading: ['Groups', 'Elements', 'λ a channel', 'Best order', 'Max scan', 'Equal groups'],
    rows: curves.flatMap(({ name, points }) =>
      points.map(({ elements, subArrayWavelengths, order, maxScanDeg, uniformScanDeg }) => [
        name,
        String(elements),
        fixed(subArrayWavelengths, 3),
        orderText(order),
        fixed(maxScanDeg, 1, '°'),
        fixed(uniformScanDeg, 1, '°'),
      ]),
    ),
  };
}

function sheetOf(curves: readonly SizeCurve[]): string {
  const rows = curves.flatMap(({ name, points }) =>
    points.map((p) => [
      name,
      p.elements,
      p.subArrayWavelengths,
      p.order.join(' '),
      p.maxScanDeg,
      p.uniformScanDeg,
    ]),
  );
  return csvOf([
    ['groups', 'elements', 'sub_array_wavelengths', 'order', 'max_scan_deg', 'uniform_scan_deg'],
    ...rows,
  ]);
}
