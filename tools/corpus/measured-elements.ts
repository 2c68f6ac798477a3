/** Forms beams from real element patterns: the 32 measured responses of a router, with their gaps and repeats. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readArray } from '@beambench/formats';
import { buildArray, type PhasedArray, simulateCut, steerBeam, sum } from '@beambench/kernel';

const TALON = 'patterns/talon/array_factor_planar.csv';
const ELEMENTS = 32;

function arrayOf(folder: string, file: string, groups: number): PhasedArray {
  const keys = { element: { file }, taper: { raisedCosine: 1 }, feed: { kind: 'uniform', groups } };
  const content = JSON.stringify({ version: 1, frequency: '1 GHz', spacing: 0.5, ...keys });
  const design = readArray({
    name: 'array',
    content,
    beside: (name) => ({ name, content: readFileSync(join(folder, name)) }),
  });
  return buildArray(design);
}

/** Steered to a measured angle, the elements add in phase: the level is (Σ|Eₙ|)²/N, straight from that row. */
function talonFaults(folder: string): string[] {
  const array = arrayOf(folder, TALON, ELEMENTS);
  const rows = readFileSync(join(folder, TALON), 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').map(parseFloat));
  const isAlone = (pan: number): boolean =>
    rows.filter(([other]) => Math.abs(other - pan) < 0.1).length === 1;
  const tried = rows.filter((row) => Math.abs(row[0]) < 90 && isAlone(row[0]) && row.every(Number.isFinite));
  if (tried.length < 100) return [`${TALON}: only ${tried.length} rows are whole`];
  return tried.flatMap(([scanDeg, ...parts]) => {
    const sizes = Array.from({ length: ELEMENTS }, (_, n) => Math.hypot(parts[2 * n], parts[2 * n + 1]));
    const wantDb = 10 * Math.log10(sum(sizes) ** 2 / ELEMENTS);
    const [gotDb] = simulateCut(steerBeam(array, { scanDeg }), Float64Array.of(scanDeg)).levelDb;
    return Math.abs(gotDb - wantDb) < 0.02
      ? []
      : [`${TALON}: the beam at ${scanDeg}° is ${gotDb} dB, not ${wantDb}`];
  });
}

export default function check(folder: string): Promise<string[]> {
  return Promise.resolve(talonFaults(folder));
}
