import { type BeamTable, type Calibration, toArrayFile } from '@beambench/formats';
import { type ArrayDesign, buildArray, checkDistance, InputError, type Pattern } from '@beambench/kernel';
import { boardFor } from '../beams/board.js';
import { type BoardBeam, planBeam } from '../beams/plan-beam.js';
import { alternated } from '../beams/probe.js';
import type { AccessedBench } from '../bench/connector.js';
import type { State } from '../loop/plan.js';
import { type CutOptions, takeCuts } from './take-cuts.js';

const MOST_READINGS = 1_000_000;

export interface MeasureOptions extends CutOptions {
  readonly scansDeg: readonly number[];
  /** One cut for each scan at the sweep point nearest each. By default, the design frequency. */
  readonly frequenciesHz?: readonly number[];
  readonly calibration?: Calibration;
  /** In place of plain steering. */
  readonly table?: BeamTable;
}

export interface AntennaOptions extends CutOptions {
  /** One cut at the sweep point nearest each. */
  readonly frequenciesHz: readonly number[];
}

export interface AntennaCut {
  /** At one point of the sweep. The readings keep all of it. */
  readonly pattern: Pattern;
  /** The pattern's CSV, in the run's folder. */
  readonly file: string;
}

/** `beam` is at the frequency that was measured, and at the BENCH file's distance. */
export interface MeasuredCut extends BoardBeam, AntennaCut {}

/** Steers to each scan and turns through the angles. If it fails or is stopped, the run keeps all that it read. */
export async function measure(
  design: ArrayDesign,
  bench: AccessedBench,
  options: MeasureOptions,
): Promise<MeasuredCut[]> {
  const { scansDeg, anglesDeg, frequenciesHz, calibration, table } = options;
  checkSize(scansDeg.length * anglesDeg.length);
  if (new Set(scansDeg).size < scansDeg.length) throw new InputError('a scan is listed twice');
  checkDistance(buildArray(design), bench.distanceM);
  const plans = scansDeg.map((scanDeg) => planBeam(design, bench, { scanDeg, calibration, table }));

  const visits = scansDeg.flatMap((scanDeg, i) =>
    anglesDeg.map((thetaDeg, turn) => ({ scanDeg, thetaDeg, turn, codes: plans[i].codes })),
  );
  // A person should turn the table to each angle only once, unless each beam means swapping boards.
  if (bench.positioner?.driver === 'manual' && bench.beamformer?.driver !== 'manual')
    visits.sort((a, b) => a.turn - b.turn);

  const wanted = scansDeg.flatMap((scanDeg) =>
    (frequenciesHz ?? [design.frequencyHz]).map((wantedHz) => ({
      scanDeg,
      wantedHz,
      stem: `scan_${scanDeg}`,
      isArraysOwn: !frequenciesHz,
    })),
  );
  const inputs = { array: toArrayFile(design), scansDeg, codes: plans.map(({ codes }) => codes) };
  const references = referencesFor(design, bench, options);
  return (await takeCuts(bench, { visits, references, wanted, inputs }, options)).map((cut) => {
    const plan = plans[scansDeg.indexOf(cut.scanDeg)];
    const beam = { ...plan.beam, array: buildArray(design, cut.frequencyHz), distanceM: bench.distanceM };
    return { ...plan, beam, pattern: cut.pattern, file: cut.file };
  });
}

/** The same for whatever is on the table, as it is: no beamformer or bias is touched. */
export async function measureAntenna(bench: AccessedBench, options: AntennaOptions): Promise<AntennaCut[]> {
  checkSize(options.anglesDeg.length);
  const visits = options.anglesDeg.map((thetaDeg) => ({ scanDeg: 0, thetaDeg }));
  const wanted = options.frequenciesHz.map((wantedHz) => ({ scanDeg: 0, wantedHz, stem: 'cut' }));
  const references = [...new Set([nearestBroadside(options), options.anglesDeg[0]])].map((thetaDeg) => ({
    thetaDeg,
  }));
  const cuts = await takeCuts(bench, { visits, references, wanted, inputs: {} }, options);
  return cuts.map(({ pattern, file }) => ({ pattern, file }));
}

function checkSize(readings: number): void {
  if (readings < 1 || readings > MOST_READINGS)
    throw new InputError(`a run takes from 1 to ${MOST_READINGS} readings, not ${readings}`);
}

function nearestBroadside({ anglesDeg }: CutOptions): number {
  return anglesDeg.reduce((best, angleDeg) => (Math.abs(angleDeg) < Math.abs(best) ? angleDeg : best));
}

/** A beam steered straight at the receiver, which the turntable's play hardly changes, and its witness. */
function referencesFor(design: ArrayDesign, bench: AccessedBench, options: MeasureOptions): State[] {
  const thetaDeg = nearestBroadside(options);
  const scanDeg = Math.abs(thetaDeg) < 90 ? thetaDeg : 0;
  const { codes } = planBeam(design, bench, { scanDeg, calibration: options.calibration });
  return [
    { codes, scanDeg, thetaDeg },
    { codes: alternated(boardFor(bench, buildArray(design)), codes), thetaDeg },
  ];
}
