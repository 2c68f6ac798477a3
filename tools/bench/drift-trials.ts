/** Jobs on an unsteady bench, each held against the same job on the same bench when that is steady. */
import {
  highest,
  steps,
  wrapDeg,
  cx,
  dbToAmplitude,
  radians,
  amplitudeToDb,
  type Complex,
} from '@beambench/kernel';
import { calibrate, measure, type RunOptions } from '@beambench/procedures';
import { design, type UnsteadyBench } from './unsteady-bench.js';

/** What a job found, as complex numbers. */
export type Findings = readonly Complex[];
export type Job = (
  unsteady: UnsteadyBench,
  options?: Partial<RunOptions> & { onProgress?: (done: number) => void },
) => Promise<Findings>;

const factorOf = (gainDb: number, phaseDeg: number): Complex =>
  cx.polar(dbToAmplitude(gainDb), radians(phaseDeg));

function calibrating(method: object): Job {
  return async ({ bench, folder }, options) => {
    const { calibration } = await calibrate(design, bench, {
      folder,
      isDurable: false,
      ...method,
      ...options,
    });
    return calibration.points[1].channels.flatMap(({ gainDb, phaseDeg, phaseStates = [] }) => [
      factorOf(gainDb, phaseDeg),
      ...phaseStates.flatMap((error) => (error ? factorOf(...error) : [])),
    ]);
  };
}

export const JOBS = {
  measure: async ({ bench, folder }, options) => {
    const cut = { scansDeg: [12], anglesDeg: [...steps(-60, 60, 1)] };
    const [{ pattern }] = await measure(design, bench, { folder, isDurable: false, ...cut, ...options });
    return Array.from(pattern.levelDb, (levelDb, i) => factorOf(levelDb, pattern.phaseDeg?.[i] ?? 0));
  },
  calibrate: calibrating({}),
  states: calibrating({ states: { scansDeg: [12] } }),
  powerOnly: calibrating({ isPowerOnly: true }),
} satisfies Record<string, Job>;

/** The largest difference, relative to the largest value, and the largest difference in phase among values within 20 dB of that. */
export function errorOf(found: Findings, right: Findings): { errorDb: number; phaseDeg: number } {
  const peak = highest(right.map(cx.abs));
  const strong = [...right.keys()].filter((i) => cx.abs(right[i]) > peak / 10);
  return {
    errorDb: amplitudeToDb(highest(right.map((value, i) => cx.abs(cx.sub(found[i], value)))) / peak),
    phaseDeg: highest(
      strong.map((i) => Math.abs(wrapDeg((180 / Math.PI) * (cx.arg(found[i]) - cx.arg(right[i]))))),
    ),
  };
}
