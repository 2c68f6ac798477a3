// What a request may give for a file. Each reaches its job as an upload, from which nothing on disk can be opened.
import { readdir, readFile, realpath, stat } from 'node:fs/promises';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { type Field, upload } from '@beambench/jobs/engine';
import { InputError } from '@beambench/kernel';
import { Refusal } from './guard.js';
import { MOST_RUN_BYTES, namesIn, RUN_FILES, runFolderOf } from './run-files.js';

export const BARE_NAME = /^[\w\u00c0-\ud7ff(+-][\w\u00c0-\ud7ff ()+=.-]{0,99}$/;

/** The only folders that a request may read from. */
export interface Roots {
  readonly runs: string;
  /** It holds the jobs' outputs, for as long as the server runs. */
  readonly scratch: string;
}

export function outputPath({ key }: Field, name: unknown, { outputs }: { outputs: string }): string {
  if (typeof name === 'string' && BARE_NAME.test(name)) return join(outputs, name);
  throw new InputError(`${key}: give a plain file name with no folder, such as cut.csv`);
}

/** From a run's name, or its path as a result gave it. */
export function runOf(given: unknown, { runs }: Roots): Promise<string> {
  if (typeof given !== 'string') throw new InputError('give the name of a run to resume');
  return runFolderOf(runs, isAbsolute(given) && isBelow(runs, given) ? relative(runs, given) : given);
}

/** A result that holds a list under the input's own key, as a measurement does its `cuts`, stands for all of them. */
export function guardedFiles(field: Field, given: unknown, roots: Roots): Promise<unknown> {
  if (!field.isRepeated) return guardedFile(field, given, roots);
  const all = [given].flat().flatMap((one): unknown => {
    const held: unknown = one instanceof Object && Reflect.get(one, field.key);
    return Array.isArray(held) && !upload.safeParse(one).success ? held : [one];
  });
  return Promise.all(all.map((one) => guardedFile(field, one, roots)));
}

/** It follows a result to the file that it holds, as `load` does. */
async function guardedFile(field: Field, given: unknown, roots: Roots): Promise<unknown> {
  const { key, resultKey = '', builtIn } = field;
  if (typeof given === 'string') {
    if (builtIn?.includes(given)) return given;
    const isText = resultKey === 'array' && /[\n{]|: |^$/.test(given);
    return isText ? { name: 'array.yaml', text: given } : stored(field, given, roots);
  }
  if (!(given instanceof Object)) throw new InputError(`${key}: give an upload, an object or a run's name`);
  const inner: unknown = Reflect.get(given, resultKey);
  if (typeof inner === 'string' ? inner !== '' : typeof inner === 'object' && inner !== null)
    return guardedFile(field, inner, roots);
  if ('version' in given) return { name: `${key}.json`, text: JSON.stringify(given) };
  const sent = upload.safeParse(given).data;
  if (sent) return sent;
  throw new InputError(
    `${key}: this is not an upload, a file's contents with their "version", or a result that holds one "${resultKey}"`,
  );
}

function isBelow(root: string, path: string): boolean {
  const way = relative(root, path);
  return way !== '' && way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** The same words whether or not there is such a file elsewhere. */
async function within({ runs, scratch }: Roots, key: string, name: string): Promise<string> {
  const path = resolve(runs, name);
  const root = [runs, scratch].find((one) => isBelow(one, path));
  const real = root && (await realpath(path).catch(() => undefined));
  if (root && real && isBelow(await realpath(root), real)) return real;
  throw new Refusal(404, `${key}: the runs hold no "${name}"; send any other file as an upload`);
}

async function stored(field: Field, name: string, roots: Roots): Promise<unknown> {
  const { key, resultKey = '' } = field;
  const path = await within(roots, key, name);
  const info = await stat(path);
  if (info.isDirectory()) {
    const file = RUN_FILES[resultKey];
    if (file !== undefined) return stored(field, join(name, file), roots);
    // A folder's sweeps name no other files, so the job may read them where they are.
    const entries = await readdir(path, { withFileTypes: true });
    if (entries.every((entry) => entry.isFile() || entry.isDirectory())) return path;
    throw new InputError(`${key}: ${name} holds a link, which the console does not follow`);
  }
  if (!info.isFile() || info.size > MOST_RUN_BYTES)
    throw new InputError(`${key}: ${name} is not a file of up to ${MOST_RUN_BYTES / 2 ** 20} MB`);
  // A run's record says whether the cuts beside it are virtual.
  const folder = dirname(path);
  const records = (await namesIn(folder, 'isFile')).filter((one) => one === 'run.json');
  const files = await Promise.all(
    records.map(async (one) => ({ name: one, text: await readFile(join(folder, one), 'utf8') })),
  );
  return { name: name.slice(-200), base64: await readFile(path, 'base64'), files };
}
