/** Checks folders of real files against their `expected.json`: `npm run test:corpus -- DIR`. */
import { readdir, readFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { readPatterns } from '@beambench/formats';
import { highest, lowest } from '@beambench/kernel';

interface ExpectedCut {
  readonly samples: number;
  readonly angleDeg: { readonly min: number; readonly max: number };
  readonly peak: { readonly level: number };
}

async function faultsOf(path: string, expected: ExpectedCut): Promise<string[]> {
  const [{ thetaDeg, levelDb }] = readPatterns({ name: path, content: await readFile(path) });
  const checks: [string, number, number][] = [
    ['samples', levelDb.length, expected.samples],
    ['least angle', lowest(thetaDeg), expected.angleDeg.min],
    ['greatest angle', highest(thetaDeg), expected.angleDeg.max],
    ['peak', highest(levelDb), expected.peak.level],
  ];
  return checks
    .filter(([, got, want]) => !(Math.abs(got - want) < 1e-3))
    .map(([what, got, want]) => `${path}: ${what} is ${got}, not ${want}`);
}

const folder = resolve(process.env.INIT_CWD ?? '.', process.argv.at(2) ?? 'corpus');
const faults: string[] = [];
let [checked, unread] = [0, 0];
for (const list of (await readdir(folder, { recursive: true })).filter((name) =>
  name.endsWith('expected.json'),
)) {
  const entries = JSON.parse(await readFile(join(folder, list), 'utf8')) as Record<string, ExpectedCut>;
  for (const [name, expected] of Object.entries(entries)) {
    if (!name.startsWith('plain/')) unread++;
    else {
      faults.push(...(await faultsOf(join(folder, dirname(list), name), expected)));
      checked++;
    }
  }
}
console.log(
  [
    ...faults,
    `${checked} files checked, ${faults.length} faults; ${unread} are in formats without a reader.`,
  ].join('\n'),
);
process.exitCode = faults.length > 0 || checked === 0 ? 1 : 0;
