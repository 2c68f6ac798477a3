import { readFile } from 'node:fs/promises';
import { dirname, isAbsolute, join } from 'node:path';
import { type Bench, type Correction, readCorrection } from '@beambench/formats';
import {
  connectLibreVna,
  connectNanoVna,
  connectNanoVnaV2,
  connectScpiVna,
  correctedVna,
  freshVna,
  type Link,
  type Vna,
  type VnaCalibration,
} from '@beambench/instruments';
import { InputError } from '@beambench/kernel';
import type { Wiring } from './connector.js';

type Entry = NonNullable<Bench['vna']>;

export async function connectVna(entry: Entry, { bench, open, warn }: Wiring): Promise<Vna> {
  const correction = await correctionOf(bench);
  if (correction?.virtual && !bench.virtual) {
    warn(
      `the VNA's correction was made on a virtual bench, and ${bench.source} is not one. It spoils every reading; run vna-cal on this VNA`,
    );
  }
  const link = await open(entry);
  const driver = await connectDriver(entry, link, warn);
  const isStandIn = bench.access?.isDryRun === true || /\b(VIRTUAL|beambench)\b/.test(driver.identity);
  const vna = freshVna(driver, { name: link.name, warn, isStandIn });
  if (!correction) {
    if (entry.driver !== 'nanovna-v2' && entry.driver !== 'litevna') return warningOfCalibration(vna, warn);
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

function connectDriver(entry: Entry, link: Link, warn: Wiring['warn']): Promise<Vna> {
  // TCP has a checksum of its own from end to end. Serial lines and GPIB have none.
  const readTwice = !/^tcp:[^?]*$/i.test(entry.address);
  switch (entry.driver) {
    case 'nanovna':
      return connectNanoVna(link, { readTwice, ...entry });
    case 'nanovna-v2':
    case 'litevna':
      return connectNanoVnaV2(link, { checkByte: entry.driver === 'nanovna-v2', warn, ...entry });
    case 'librevna':
      return connectLibreVna(link, { readTwice, warn, ...entry });
    default:
      return connectScpiVna(link, entry.driver, { readTwice, warn, ...entry });
  }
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
