/** Every file gives the values in its `expected.json`, or is refused, and reads back the same once converted. */
import { readdir, readFile } from 'node:fs/promises';
import { basename, dirname, join, sep } from 'node:path';
import { type DataFile, readData, readSweep, type Source } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { differences, type Facts } from './expected/differences.js';
import { networkFacts, traceFacts } from './expected/networks.js';
import { patternFacts } from './expected/patterns.js';
import { roundTripFaults } from './expected/round-trip.js';

const NOT_DATA = /(^|\/)(expected\.json|[^/]*\.md|licen[cs]e[^/]*)$/i;
/** Folders named like this are one sweep. */
const SWEEP = /-vs-(voltage|capacitance|angle)$/;

async function source(name: string): Promise<Source> {
  return { name, content: await readFile(name) };
}

function faultsOf(file: Source, expected: Facts): string[] {
  const isRaw = String(expected.units).includes('raw probe');
  const refusal = isRaw ? /raw probe data/ : 'invalid' in expected ? /, line \d+: / : undefined;
  let data: DataFile;
  try {
    data = readData(file);
  } catch (error) {
    return error instanceof InputError && refusal?.test(error.message) ? [] : [String(error)];
  }
  if (refusal) return ['it was read, and should be refused'];
  const found =
    'sFirst' in expected
      ? networkFacts(data)
      : 'points' in expected || 'variables' in expected
        ? traceFacts(data, expected)
        : patternFacts(data, expected);
  return [...differences(found, expected), ...roundTripFaults(data)];
}

function sweepFaults(folder: string, files: readonly Source[]): string[] {
  const { variable, steps } = readSweep(files);
  const named = steps.map(({ name }) => Number(/\d+(\.\d+)?/.exec(basename(name))?.[0]));
  return differences(
    { variable, values: steps.map(({ value }) => value) },
    { variable: SWEEP.exec(folder)?.[1], values: named.toSorted((a, b) => a - b) },
  ).map((fault) => `${folder}: ${fault}`);
}

export default async function checkReaders(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { recursive: true, withFileTypes: true });
  const paths = entries.filter((entry) => entry.isFile()).map((entry) => join(entry.parentPath, entry.name));
  const expected = new Map<string, Facts>();
  const lists = paths.filter((path) => basename(path) === 'expected.json');
  for (const list of lists) {
    for (const [name, facts] of Object.entries(
      JSON.parse(await readFile(list, 'utf8')) as Record<string, Facts>,
    ))
      expected.set(join(dirname(list), name), facts);
  }
  if (expected.size === 0) return [`${folder} has no expected.json`];

  // A list must name every file under it. A folder with no list has no values to check against.
  const unnamed = paths.filter((path) => !expected.has(path) && !NOT_DATA.test(path));
  const faults = unnamed
    .filter((path) => lists.some((list) => path.startsWith(dirname(list) + sep)))
    .map((path) => `${path}: no expected.json names it`);
  const unchecked = unnamed.length - faults.length;
  for (const [path, facts] of expected)
    faults.push(...faultsOf(await source(path), facts).map((fault) => `${path}: ${fault}`));
  const sweeps = [...new Set(paths.map(dirname))].filter((path) => SWEEP.test(path));
  for (const sweep of sweeps) {
    const files = [...expected.keys()].filter((path) => dirname(path) === sweep);
    faults.push(...sweepFaults(sweep, await Promise.all(files.map(source))));
  }
  console.log(
    `readers: ${expected.size} files and ${sweeps.length} sweeps checked; ${unchecked} files in folders with no expected.json were not`,
  );
  return faults;
}
