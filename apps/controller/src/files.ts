import { readFileSync, type Stats, statSync } from 'node:fs';
import { access, constants, mkdir, readFile, rename, stat, writeFile } from 'node:fs/promises';
import { dirname, extname, resolve, sep } from 'node:path';
import type { ArraySource, Source } from '@beambench/formats';
import { InputError } from '@beambench/kernel';

/** Each format has its own, lower limit. This one keeps a wrong file from being read at all. */
const MOST_BYTES = 512 * 2 ** 20;

/** The folder of files that came over HTTP. Those may name no others, or a request could read any file. */
export const UPLOADS = '.uploads';

const CAUSES: Partial<Record<string, string>> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  ENOTDIR: 'part of its path is a file',
  EEXIST: 'part of its path is a file',
};

function refusal(action: string, path: string): (error: unknown) => never {
  return (error) => {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new InputError(`cannot ${action} ${path}: ${CAUSES[code] ?? message}`);
  };
}

/** Files that an input named, such as an ARRAY's element patterns. No output may replace them either. */
const namedInputs = new Set<string>();

function attempt<Value>(path: string, read: (path: string) => Value): Value {
  try {
    return read(path);
  } catch (error) {
    return refusal('read', path)(error);
  }
}

function checkReadable(path: string, info: Stats): void {
  if (info.isCharacterDevice()) throw new InputError(`cannot read ${path}: it is a device`);
  if (info.size > MOST_BYTES)
    throw new InputError(`${path} is larger than the limit of ${MOST_BYTES / 2 ** 20} MB`);
}

/** `beside` opens the files that this one names, relative to its folder. */
export async function readSource(path: string): Promise<Required<ArraySource>> {
  checkReadable(path, await stat(path).catch(refusal('read', path)));
  function beside(relative: string): Source {
    if (path.split(sep).includes(UPLOADS))
      throw new InputError(`cannot open ${relative}: a file sent to the console may name no others`);
    const name = resolve(dirname(path), relative);
    checkReadable(
      name,
      attempt(name, (file) => statSync(file)),
    );
    namedInputs.add(name);
    return { name, content: attempt(name, (file) => readFileSync(file)) };
  }
  return { name: path, content: await readFile(path).catch(refusal('read', path)), beside };
}

type Content = string | Uint8Array;

/** By extension, without its dot: how to write a result in that format. */
export type Writers<Result> = Readonly<
  Partial<Record<string, (result: Result) => Content | Promise<Content>>>
>;

/**
 * Checks an `--out` path before the work begins, and gives the function that writes to it, whole or not at all.
 * With no path, that function does nothing.
 */
export async function prepareOutput<Result>(
  path: string | undefined,
  writers: Writers<Result>,
  inputs: readonly string[] = [],
): Promise<(result: Result) => Promise<void>> {
  if (path === undefined) return () => Promise.resolve();
  const extension = extname(path).slice(1).toLowerCase();
  const writer = Object.hasOwn(writers, extension) ? writers[extension] : undefined;
  if (!writer) {
    throw new InputError(
      `cannot tell what to write to ${path}; end its name in .${Object.keys(writers).join(', .')}`,
    );
  }
  const existing = await stat(path).catch(() => undefined);
  if (existing?.isDirectory()) throw new InputError(`cannot write ${path}: it is a folder`);
  await refuseInput(path, inputs);
  await mkdir(dirname(path), { recursive: true }).catch(refusal('write', path));
  await access(dirname(path), constants.W_OK).catch(refusal('write', path));

  return async (result) => {
    await refuseInput(path, []);
    const part = `${path}.${process.pid}.part`;
    await writeFile(part, await writer(result)).catch(refusal('write', path));
    await rename(part, path).catch(refusal('write', path));
  };
}

async function refuseInput(path: string, inputs: readonly string[]): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  for (const input of [...inputs, ...namedInputs]) {
    const { dev, ino } = await stat(input).catch(refusal('read', input));
    if (existing?.dev === dev && existing.ino === ino)
      throw new InputError(`${path} is an input; write to another file`);
  }
}

export function wrote(...paths: readonly (string | undefined)[]): string {
  return paths.flatMap((path) => (path === undefined ? [] : [`Wrote ${path}`])).join('\n');
}
