// Reading and writing files, with errors that name the cause.
import { readFileSync, type Stats, statSync } from 'node:fs';
import { access, constants, mkdir, rename, stat, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Source } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import type { Content } from './job.js';

/** Each format has its own, lower limit. This one keeps a wrong file or folder from being read at all. */
export const MOST_BYTES = 512 * 2 ** 20;

const CAUSES: Partial<Record<string, string>> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  ENOTDIR: 'part of its path is a file',
  EEXIST: 'part of its path is a file',
  ENOSPC: 'its disk is full',
};

function refusal(action: string, path: string): (error: unknown) => never {
  return (error) => {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new InputError(`cannot ${action} ${path}: ${CAUSES[code] ?? message}`);
  };
}

export function readSource(path: string): Source {
  try {
    const info = statSync(path);
    if (info.isCharacterDevice()) throw new Error('it is a device');
    if (info.size > MOST_BYTES) throw new Error(`it is larger than the limit of ${MOST_BYTES / 2 ** 20} MB`);
    return { name: path, content: readFileSync(path) };
  } catch (error) {
    return refusal('read', path)(error);
  }
}

export function infoOf(path: string): Promise<Stats | undefined> {
  return stat(path).catch(() => undefined);
}

/** Makes the file's folder, and throws unless the file can be written without replacing one of `inputs`. */
export async function checkWritable(path: string, inputs: readonly string[]): Promise<void> {
  const existing = await infoOf(path);
  if (existing?.isDirectory()) throw new InputError(`cannot write ${path}: it is a folder`);
  const others = existing ? await Promise.all(inputs.map(infoOf)) : [];
  if (others.some((input) => input?.dev === existing?.dev && input?.ino === existing?.ino))
    throw new InputError(`${path} is an input; write to another file`);
  await mkdir(dirname(path), { recursive: true }).catch(refusal('write', path));
  await access(dirname(path), constants.W_OK).catch(refusal('write', path));
}

export async function writeWhole(path: string, content: Content): Promise<void> {
  const part = `${path}.${process.pid}.part`;
  await writeFile(part, content).catch(refusal('write', path));
  await rename(part, path).catch(refusal('write', path));
}
