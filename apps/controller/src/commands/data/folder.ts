import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Source } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { readSource } from '../../files.js';

const MOST_FILES = 5000;
const MOST_BYTES = 512 * 2 ** 20;
const NETWORK_FILE = /^[^.].*\.([syzhg]\d+p|ts|citi?|cti)(\.gz)?$/i;

export async function isFolder(path: string): Promise<boolean> {
  return (await stat(path).catch(() => undefined))?.isDirectory() ?? false;
}

/** The Touchstone and CITI files in a folder, for `readSweep`. Notes and pictures beside them are passed over. */
export async function readFolder(folder: string): Promise<Source[]> {
  if (!(await isFolder(folder))) throw new InputError(`cannot read ${folder}: there is no such folder`);
  const names = (await readdir(folder)).filter((name) => NETWORK_FILE.test(name)).sort();
  if (names.length === 0) throw new InputError(`${folder} holds no Touchstone files, such as 2.5V.s2p`);
  if (names.length > MOST_FILES)
    throw new InputError(`${folder} holds ${names.length} files, and the limit is ${MOST_FILES}`);
  const sources: Source[] = [];
  let bytes = 0;
  for (const name of names) {
    const source = await readSource(join(folder, name));
    bytes += source.content.length;
    if (bytes > MOST_BYTES)
      throw new InputError(`${folder} is larger than the limit of ${MOST_BYTES / 2 ** 20} MB`);
    sources.push(source);
  }
  return sources;
}
