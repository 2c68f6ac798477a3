/** Error correction of the raw calibration sets, against what scikit-rf 2.1.0 makes of the same files. */
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { readCorrected, readStandards, type Source } from '@beambench/formats';
import { cx } from '@beambench/kernel';
import type { Network } from '@beambench/rf';

/** By point: the S-matrix row by row, as real and imaginary parts. */
type Expected = Readonly<Record<number, readonly number[]>>;

/** `OnePort`, fitted to all four standards. */
const PROBE: Expected = {
  0: [-0.240559593, 0.3875136394],
  200: [-0.3740283116, -0.0286467294],
  400: [0.3577721883, -0.2733592342],
};
/** `TwoPortOnePath`, with ideal standards. */
const SPLITTER: Expected = {
  99: [
    -0.0078137566, -0.0467258571, 0.0296572723, 0.1111953268, 0.029579045, 0.1110300755, -0.0051320689,
    -0.0466298035,
  ],
  1499: [
    -0.0469239979, -0.0118925304, -0.0493849011, -0.6950799612, -0.0514122983, -0.694523014, -0.0521868603,
    -0.0360613165,
  ],
  3999: [
    0.1892053912, 0.2288728718, -0.025732082, 0.7142569085, -0.0198659996, 0.6846572347, -0.382134526,
    0.1757809739,
  ],
};
const TOLERANCE = 1e-9;

async function source(name: string): Promise<Source> {
  return { name, content: await readFile(name) };
}

async function sourcesIn(folder: string): Promise<Source[]> {
  return Promise.all((await readdir(folder)).map((name) => source(join(folder, name))));
}

function faultsOf(name: string, { ports, s }: Network, expected: Expected): string[] {
  return Object.entries(expected).flatMap(([point, parts]) =>
    Array.from({ length: ports ** 2 }, (_, term) => {
      const got = cx.at(s, Number(point) * ports ** 2 + term);
      return cx.abs(cx.sub(got, cx.of(parts[2 * term], parts[2 * term + 1])));
    })
      .filter((off) => !(off < TOLERANCE))
      .map((off) => `${name}: corrected point ${point} is off by ${off}`),
  );
}

export default async function checkCorrection(corpusFolder: string): Promise<string[]> {
  const [onePort, solt] = ['cal-oneport', 'cal-solt'].map((name) => join(corpusFolder, 'touchstone', name));
  const waveguide = readStandards(
    await sourcesIn(join(onePort, 'measured')),
    await sourcesIn(join(onePort, 'ideals')),
  );
  const probe = readCorrected(waveguide.terms, await source(join(onePort, 'dut_raw.s1p')));
  const splitter = readCorrected(
    readStandards(await sourcesIn(solt)).terms,
    await source(join(solt, 'dut_raw_21.s2p')),
    await source(join(solt, 'dut_raw_12.s2p')),
  );
  return [...faultsOf(onePort, probe, PROBE), ...faultsOf(solt, splitter, SPLITTER)];
}
