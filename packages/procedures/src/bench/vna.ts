import { readFile } from 'node:fs/promises';
import { dirname, isAbsolute, join } from 'node:path';
import { type Bench, type Correction, readCorrection } from '@beambench/formats';
import { correctedVna, freshVna, type Vna, type VnaCalibration } from '@beambench/instruments';
import { driverOf, type Wiring } from '@beambench/instruments/drivers';
import type { Entries } from '@beambench/instruments/keys';
import { InputError } from '@beambench/kernel';
import type { AccessedBench } from './connector.js';
import { nameOf } from './roles.js';

export async function connectVna(entry: Entries['vna'], wiring: Wiring, bench: AccessedBench): Promise<Vna> {
  const { warn } = wiring;
  const { connect, isRaw } = driverOf('vna', entry);
  const correction = await correctionOf(bench);
  if (correction?.virtual && !bench.virtual) {
    warn(
      `the VNA's correction was made on a virtual bench, and ${bench.source} is not one. It spoils every reading; run vna-cal on this VNA`,
    );
  }
  const driver = await connect(entry, wiring);
  const isStandIn = bench.access?.isDryRun === true || /\b(VIRTUAL|beambench)\b/.test(driver.identity);
  const vna = freshVna(driver, { name: nameOf('vna', entry), warn, isStandIn });
  if (!correction) {
    if (!isRaw) return warningOfCalibration(vna, warn);
    warn(`a ${entry.driver} sends raw readings, whatever its screen shows; make a correction with vna-cal`);
    return vna;
  }
  if (
    !bench.access?.isDryRun &&
    correction.instrument !== undefined &&
    correction.instrument !== vna.identity
  ) {
    warn(
      `the correction was made on ${JSON.stringify(correction.instrument)}, and this is ${JSON.stringify(vna.identity)}`,
    );
  }
  return correctedVna(vna, correction, entry.correction ?? '');
}

const CALIBRATION_WARNINGS: Partial<Record<VnaCalibration['state'], string>> = {
  off: "the VNA's calibration is off, so its readings include the cables and its own errors",
  extrapolated:
    "the sweep seems to pass the range of the VNA's calibration, and readings beyond it are wrong",
};

function warningOfCalibration(vna: Vna, warn: Wiring['warn']): Vna {
  return {
    ...vna,
    prepare: async (parameters) => {
      const frequenciesHz = await vna.prepare(parameters);
      const { state = 'unknown', detail } = vna.calibration?.() ?? {};
      const warning = CALIBRATION_WARNINGS[state];
      if (warning) warn(detail ? `${warning} (${detail})` : warning);
      return frequenciesHz;
    },
  };
}

/** The correction that a BENCH file names, by a path from its own folder. */
export async function correctionOf({ vna, source }: Bench): Promise<Correction | undefined> {
  if (vna?.correction === undefined) return undefined;
  const name = isAbsolute(vna.correction) ? vna.correction : join(dirname(source), vna.correction);
  const content = await readFile(name).catch(() => {
    throw new InputError(`cannot read ${name}, the correction that ${source} names; make it with vna-cal`);
  });
  return readCorrection({ name, content });
}
