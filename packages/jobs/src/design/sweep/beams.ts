// Arrays against scan or frequency.
import { setImmediate } from 'node:timers/promises';
import { formatFrequency } from '@beambench/formats';
import { buildArray, hasDirectivity, InputError, type PhasedArray, realBeam, steps } from '@beambench/kernel';
import type { Context } from '../../engine/job.js';
import { namesOf } from '../../inputs/loaded.js';
import { figure } from '../../report/blocks.js';
import { warnOfNoise, withHardware } from '../hardware.js';
import { type Curve, figureOf, sheetOf, type Swept, tableOf } from './curves.js';
import type { SweepInput } from './input.js';
import { type Metric, type MetricKey, METRICS } from './metrics.js';

const MOST_POINTS = 20_000;

/** It has the metrics that were asked for. One is null where it does not exist, or cannot be known. */
export type SweptPoint = Curve['points'][number] & Readonly<Partial<Record<MetricKey, number | null>>>;

export interface BeamsResult {
  readonly against: 'scan' | 'frequency';
  readonly curves: readonly { readonly name: string; readonly points: readonly SweptPoint[] }[];
}

export async function sweepBeams(input: SweepInput, context: Context): Promise<Swept<BeamsResult>> {
  const { phiDeg, sllDb: sllLimitDb, out = '' } = input;
  const { signal } = context;
  const chosen = input.metrics.map((name): Metric => METRICS[name]);
  if (chosen.length > 1 && /\.(svg|png)$/i.test(out))
    throw new InputError('a picture holds one metric; write .html for several');
  const isAgainstFrequency = (input.frequenciesHz?.length ?? 1) > (input.scansDeg?.length ?? 1);
  const curves = planCurves(input, isAgainstFrequency);
  for (const design of new Set(curves.map((curve) => curve.design))) warnOfNoise(design, context);

  for (const [index, { name, design, points, values }] of curves.entries()) {
    let array: PhasedArray | undefined;
    for (const { scanDeg, frequencyHz } of points) {
      if (array?.frequencyHz !== frequencyHz) array = buildArray(design, frequencyHz);
      const point = { design, beam: realBeam(array, { scanDeg, phiDeg }), sllLimitDb, signal };
      const row: (number | null)[] = [];
      for (const { of, needsSphere = false } of chosen) {
        const isKnown = !needsSphere || hasDirectivity(array);
        if (!isKnown)
          context.warn(`${name} has single cuts for element patterns, which give no directivity or gain`);
        row.push(isKnown ? await of(point) : null);
      }
      values.push(row);
      context.progress('Sweep', index + values.length / points.length, curves.length, name);
      await setImmediate(undefined, { signal });
    }
  }

  const figures = chosen.map((metric, column) =>
    figure(metric.key, (plots) =>
      figureOf(plots, curves, { metric, column, isAgainstFrequency, sllLimitDb }),
    ),
  );
  return {
    result: {
      against: isAgainstFrequency ? 'frequency' : 'scan',
      curves: curves.map(({ name, points, values }) => ({
        name,
        points: points.map((point, i) => ({
          ...point,
          ...Object.fromEntries(chosen.map(({ key }, m) => [key, values[i][m]])),
        })),
      })),
    },
    report: { title: 'Sweep', blocks: [...figures, tableOf(curves, chosen)] },
    csv: () => sheetOf(curves, chosen),
  };
}

/** The longer of the two lists is swept, and each value of the other makes a curve. */
function planCurves(input: SweepInput, isAgainstFrequency: boolean): Curve[] {
  const { arrays } = input;
  if (!arrays) throw new InputError('name at least one ARRAY, or give --sizes');
  const scans = input.scansDeg ?? (isAgainstFrequency ? [0] : [...steps(0, 30, 1)]);
  const count = arrays.length * scans.length * (input.frequenciesHz?.length ?? 1);
  if (count > MOST_POINTS) throw new InputError(`a sweep takes up to ${MOST_POINTS} points, not ${count}`);
  const names = namesOf(arrays);
  return arrays.flatMap(({ value }, i) => {
    const design = withHardware(value, input);
    const frequenciesHz = input.frequenciesHz ?? [design.frequencyHz];
    const curve = (setting: string | undefined, points: Curve['points']): Curve => ({
      name: setting === undefined ? names[i] : `${names[i]} at ${setting}`,
      design,
      points,
      values: [],
    });
    return isAgainstFrequency
      ? scans.map((scanDeg) =>
          curve(
            input.scansDeg && `${scanDeg}°`,
            frequenciesHz.map((frequencyHz) => ({ scanDeg, frequencyHz })),
          ),
        )
      : frequenciesHz.map((frequencyHz) =>
          curve(
            input.frequenciesHz && formatFrequency(frequencyHz),
            scans.map((scanDeg) => ({ scanDeg, frequencyHz })),
          ),
        );
  });
}
