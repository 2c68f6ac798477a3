import { readFile } from 'node:fs/promises';
import { dirname, isAbsolute, join } from 'node:path';
import { type Bench, type Correction, readCorrection } from '@beambench/formats';
import {
  connectLibreVna,
  connectNanoVna,
  connectNanoVnaV2,
  connectScpiVna,
  correctedVna,
  type Link,
  type Vna,
} from '@beambench/instruments';
import { InputError } from '@beambench/kernel';
import type { Wiring } from './connector.js';

type Entry = NonNullable<Bench['vna']>;

export async function connectVna(entry: Entry, { bench, open, warn }: Wiring): Promise<Vna> {
  const correction = await correctionOf(bench);
  const vna = await connectDriver(entry, await open(entry));
  if (!correction) {
    if (entry.driver === 'nanovna-v2' || entry.driver === 'litevna') {
      warn(`a ${entry.driver} sends raw readings, whatever its screen shows; make a correction with vna-cal`);
    }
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

function connectDriver(entry: Entry, link: Link): Promise<Vna> {
  // TCP has a checksum of its own from end to end. Serial lines and GPIB have none.
  const readTwice = !/^tcp:[^?]*$/i.test(entry.address);
  switch (entry.driver) {
    case 'nanovna':
      return connectNanoVna(link, { readTwice, ...entry });
    case 'nanovna-v2':
    case 'litevna':
      return connectNanoVnaV2(link, { checkByte: entry.driver === 'nanovna-v2', ...entry });
    case 'librevna':
      return connectLibreVna(link, { readTwice, ...entry });
    default:
      return connectScpiVna(link, entry.driver, { readTwice, ...entry });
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
