import { type Bench, formatFrequency, toArrayFile, writePatternCsv } from '@beambench/formats';
import {
  amplitudeToDb,
  type ArrayDesign,
  buildArray,
  degrees,
  InputError,
  type Pattern,
} from '@beambench/kernel';
import { entryFor, withInstruments } from '../bench/connect.js';
import { type Run, type RunOptions, withRun } from './run.js';
import { type BoardBeam, planBeam } from '../beams/steer.js';

const MOST_READINGS = 1_000_000;
/** How far from the design frequency the nearest sweep point may be. */
const NEAR_ENOUGH = 0.01;

export interface MeasureOptions extends RunOptions {
  readonly scansDeg: readonly number[];
  /** The positioner's angles, visited in this order for each scan. */
  readonly anglesDeg: readonly number[];
  readonly onProgress?: (done: number, total: number) => void;
}

/** `beam` is at the frequency that was measured. */
export interface MeasuredCut extends BoardBeam {
  /** At the sweep point nearest the design frequency. The readings keep the whole sweep. */
  readonly pattern: Pattern;
  /** The pattern's CSV, in the run's folder. */
  readonly file: string;
}

/** Steers to each scan and turns through the angles. If it fails or is stopped, the run keeps all that it read. */
export async function measure(
  design: ArrayDesign,
  bench: Bench,
  options: MeasureOptions,
): Promise<MeasuredCut[]> {
  const { scansDeg, anglesDeg, signal, onProgress } = options;
  const total = scansDeg.length * anglesDeg.length;
  if (total < 1 || total > MOST_READINGS)
    throw new InputError(`a run takes from 1 to ${MOST_READINGS} readings, not ${total}`);
  if (new Set(scansDeg).size < scansDeg.length) throw new InputError('a scan is listed twice');
  const plans = scansDeg.map((scanDeg) => planBeam(design, bench, { scanDeg }));
  const { parameter } = entryFor(bench, 'vna');
  entryFor(bench, 'positioner');

  const inputs = {
    array: toArrayFile(design),
    bench: bench.written,
    scansDeg,
    anglesDeg,
    codes: plans.map(({ codes }) => codes),
  };
  return withRun(options, inputs, (run) =>
    withInstruments(bench, ['beamformer', 'vna', 'positioner'], run.log, async (instruments) => {
      const { beamformer, vna, positioner } = instruments;
      await run.note({
        instruments: { beamformer: beamformer.identity, vna: vna.identity, positioner: positioner.identity },
      });
      for (const angleDeg of anglesDeg) positioner.checkReach(angleDeg);
      const frequenciesHz = await vna.prepare([parameter]);
      await run.note({ frequenciesHz: [...frequenciesHz] });
      const point = nearestPoint(frequenciesHz, design.frequencyHz);
      const array = buildArray(design, frequenciesHz[point]);

      const cuts: MeasuredCut[] = [];
      for (const plan of plans) {
        const { scanDeg } = plan.beam;
        const samples: Sample[] = [];
        await beamformer.apply(plan.codes, signal);
        try {
          for (const targetDeg of anglesDeg) {
            const thetaDeg = await positioner.moveTo(targetDeg, signal);
            const [{ re, im }] = await vna.sweep(signal);
            run.append({ scanDeg, targetDeg, thetaDeg, re: [...re], im: [...im] });
            samples.push({ thetaDeg, re: re[point], im: im[point] });
            onProgress?.(cuts.length * anglesDeg.length + samples.length, total);
          }
        } catch (error) {
          if (samples.length > 0)
            await saveCut(run, `scan_${scanDeg}_partial.csv`, samples, array.frequencyHz);
          throw error;
        }
        const saved = await saveCut(run, `scan_${scanDeg}.csv`, samples, array.frequencyHz);
        cuts.push({ ...plan, beam: { ...plan.beam, array }, ...saved });
      }
      return cuts;
    }),
  );
}

interface Sample {
  readonly thetaDeg: number;
  readonly re: number;
  readonly im: number;
}

async function saveCut(
  run: Run,
  name: string,
  samples: readonly Sample[],
  frequencyHz: number,
): Promise<Pick<MeasuredCut, 'pattern' | 'file'>> {
  const pattern: Pattern = {
    quantity: 'transmission',
    frequencyHz,
    thetaDeg: Float64Array.from(samples, ({ thetaDeg }) => thetaDeg),
    phiDeg: new Float64Array(samples.length),
    levelDb: Float64Array.from(samples, ({ re, im }) => amplitudeToDb(Math.hypot(re, im))),
    phaseDeg: Float64Array.from(samples, ({ re, im }) => degrees(Math.atan2(im, re))),
  };
  return { pattern, file: await run.save(name, writePatternCsv([pattern])) };
}

function nearestPoint(frequenciesHz: Float64Array, wantedHz: number): number {
  const off = frequenciesHz.map((frequencyHz) => Math.abs(frequencyHz / wantedHz - 1));
  const point = off.reduce((best, value, i) => (value < off[best] ? i : best), 0);
  if (off[point] > NEAR_ENOUGH) {
    throw new InputError(
      `the VNA's sweep comes no nearer to the array's ${formatFrequency(wantedHz)} than ` +
        `${formatFrequency(frequenciesHz[point])}; set its start, stop and points in the BENCH file`,
    );
  }
  return point;
}
