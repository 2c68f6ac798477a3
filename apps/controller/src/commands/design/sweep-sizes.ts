import { InputError, scanAgainstSize, type SizeStudy } from '@beambench/kernel';
import type * as Plots from '@beambench/plots';
import { figureWriters } from '../../figure-writers.js';
import { prepareOutput, wrote } from '../../files.js';
import type { Session } from '../../session.js';
import { fixed, orderText, paragraphs, table } from '../../terminal/text.js';
import { readDesign } from './array-options.js';
import { type SizeCurve, sizeFigure } from './size-curves.js';
import { csvOf, pageWriter } from './writers.js';

export interface SizeOptions {
  readonly sizes: readonly (readonly number[])[];
  readonly shifters: readonly number[];
  readonly sll: number;
  readonly out?: string;
}

export async function sweepSizes(
  paths: readonly string[],
  options: SizeOptions,
  session: Session,
): Promise<void> {
  const settings = await settingsOf(paths);
  const title = `Maximum scan with side lobes below ${options.sll} dB`;
  const save = await prepareOutput<SizeCurve[]>(
    options.out,
    {
      csv: (curves) =>
        csvOf([
          ['groups', 'elements', 'sub_array_wavelengths', 'order', 'max_scan_deg', 'uniform_scan_deg'],
          ...curves.flatMap(({ name, points }) =>
            points.map((p) => [
              name,
              p.elements,
              p.subArrayWavelengths,
              p.order.join(' '),
              p.maxScanDeg,
              p.uniformScanDeg,
            ]),
          ),
        ]),
      ...figureWriters((plots, curves) => sizeFigure(plots, curves, title)),
      ...pageWriter(title, (plots, curves) => [sizeFigure(plots, curves, title), tableOf(curves)]),
    },
    paths,
  );

  const curves: SizeCurve[] = [];
  for (const shifters of options.shifters) {
    for (const sizes of options.sizes) {
      const name = `${shifters} of ${sizes.join(', ')}`;
      session.progress.show('Sweep', curves.length, options.shifters.length * options.sizes.length, name);
      const points = await scanAgainstSize(
        { ...settings, shifters, sizes, sllLimitDb: options.sll },
        session,
      );
      curves.push({ name, shifters, points });
    }
  }
  await save(curves);
  session.answer({
    json: { against: 'size', curves },
    text: paragraphs(table(tableOf(curves)), wrote(options.out)),
  });
}

/** An ARRAY lends its spacing, element, taper and excitation. Without one, they are the thesis's. */
async function settingsOf(paths: readonly string[]): Promise<Partial<SizeStudy>> {
  if (paths.length === 0) return {};
  const { spacingWavelengths, element, taper, feed } = await readDesign(paths[0]);
  if (
    paths.length > 1 ||
    feed.kind !== 'grouped' ||
    element.kind === 'measured' ||
    taper.kind !== 'raised-cosine'
  ) {
    throw new InputError(
      '--sizes takes at most one ARRAY: a grouped line with a raised cosine, and cos or isotropic elements',
    );
  }
  return { spacingWavelengths, element, taper, excitation: feed.excitation };
}

function tableOf(curves: readonly SizeCurve[]): Plots.TextTable {
  return {
    heading: ['Groups', 'Elements', 'λ a shifter', 'Best order', 'Max scan', 'Equal groups'],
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
