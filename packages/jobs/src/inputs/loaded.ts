// A file input is a path, an upload, the file's contents as an object, or the result of the job that made it.
import { readdirSync } from 'node:fs';
import { basename, dirname, extname, join, posix, resolve } from 'node:path';
import type { ArraySource, Source } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { z } from 'zod';
import { infoOf, MOST_BYTES, readSource } from '../engine/disk.js';
import { type Traits, withTraits } from '../engine/fields.js';
import type { Kind } from './values.js';

const MOST_FILES = 5000;
const NETWORK_FILE = /^[^.].*\.([syzhg]\d+p|ts|citi?|cti)(\.gz)?$/i;

const attachment = z.strictObject({
  name: z.string().min(1).max(200),
  base64: z.string().optional(),
  text: z.string().optional(),
});

/** A file, in `base64` or as `text`, with the `files` that it names. With only those, it is a folder. */
export const upload = attachment.extend({ files: z.array(attachment).max(MOST_FILES).optional() });
export type Upload = z.output<typeof upload>;

export type FileInput = string | Upload | object;

/** A file input, once it has been read. */
export interface Loaded<Value = unknown> {
  readonly value: Value;
  /** As it was given, for messages, and without its folders, for titles. */
  readonly name: string;
  readonly shortName: string;
  /** All that was read from disk, which no output may replace. */
  readonly paths: readonly string[];
  /** An input that gives the same again, from any folder. */
  readonly kept: unknown;
  /** It is a virtual bench, or was made on one. */
  readonly isVirtual?: boolean;
}

export function isLoaded(value: unknown): value is Loaded {
  return typeof value === 'object' && value !== null && 'paths' in value && 'kept' in value;
}

export interface Reading<Value> extends Pick<Traits, 'value' | 'resultKey' | 'builtIn'> {
  /** Absent where only a folder will do. */
  readonly file?: (source: ArraySource) => Value;
  /** Given the Touchstone and CITI files of a folder. Notes and pictures beside them are passed over. */
  readonly folder?: (sources: Source[]) => Value;
  /** The text of a value as `file` gives it, so that a program may hand that back. */
  readonly write?: (value: Value) => string;
  /** Where a word in `builtIn` leads. */
  readonly pathOf?: (word: string) => string;
  readonly isVirtual?: (value: Value) => boolean | undefined;
}

export const fileInput = z.custom<FileInput>(
  (given) => (typeof given === 'string' ? given !== '' : typeof given === 'object' && given !== null),
  'give a path, an upload or an object',
);

/** The kind of input that `reading` reads. */
export function fileKind<Value>(reading: Reading<Value>): Kind<Loaded<Value>, FileInput> {
  const { value = 'FILE', resultKey, builtIn } = reading;
  const schema = fileInput.transform((given) => load(given, reading));
  return withTraits(schema, { value, names: 'file', resultKey, builtIn });
}

export async function load<Value>(given: FileInput, reading: Reading<Value>): Promise<Loaded<Value>> {
  const { resultKey = '', builtIn, pathOf } = reading;
  const inner =
    typeof given === 'object' ? fileInput.safeParse(Reflect.get(given, resultKey)).data : undefined;
  if (inner !== undefined) return load(inner, reading);

  const paths: string[] = [];
  const sent = upload.safeParse(given).data;
  const { name, kept, file, files } =
    typeof given === 'string'
      ? await onDisk(builtIn?.includes(given) && pathOf ? pathOf(given) : given, paths)
      : sent
        ? uploaded(sent)
        : asObject(given, reading, paths);
  const value = file ? reading.file?.(file) : reading.folder?.(files(name));
  if (value === undefined) throw new InputError(`cannot read ${name}: it is ${file ? 'not ' : ''}a folder`);
  return {
    value,
    name,
    shortName: basename(resolve(name)),
    paths,
    kept,
    isVirtual: reading.isVirtual?.(value),
  };
}

/** One file, or else a folder's. */
interface Found extends Pick<Loaded, 'name' | 'kept'> {
  readonly file?: ArraySource;
  readonly files: (folder: string) => Source[];
}

function networksAmong(folder: string, names: readonly string[], read: (name: string) => Source): Source[] {
  const chosen = names.filter((name) => NETWORK_FILE.test(name)).sort();
  if (chosen.length === 0) throw new InputError(`${folder} holds no Touchstone files, such as 2.5V.s2p`);
  if (chosen.length > MOST_FILES)
    throw new InputError(`${folder} holds ${chosen.length} files, and the limit is ${MOST_FILES}`);
  let bytes = 0;
  return chosen.map((name) => {
    const source = read(name);
    bytes += source.content.length;
    if (bytes > MOST_BYTES)
      throw new InputError(`${folder} is larger than the limit of ${MOST_BYTES / 2 ** 20} MB`);
    return source;
  });
}

function noting(paths: string[], path: string): Source {
  paths.push(path);
  return readSource(path);
}

async function onDisk(name: string, paths: string[]): Promise<Found> {
  const beside = (relative: string): Source => noting(paths, resolve(dirname(name), relative));
  return {
    name,
    kept: resolve(name),
    file: (await infoOf(name))?.isDirectory() ? undefined : { ...noting(paths, name), beside },
    files: (folder) => networksAmong(folder, readdirSync(folder), (one) => noting(paths, join(folder, one))),
  };
}

/** Nothing on disk can be reached from an upload. */
function uploaded(sent: Upload): Found {
  const { name, files = [] } = sent;
  const sourceOf = ({ name, base64, text = '' }: Upload): Source => ({
    name,
    content: base64 === undefined ? text : Buffer.from(base64, 'base64'),
  });
  const tidy = (path: string): string => posix.normalize(path.replaceAll('\\', '/'));
  function beside(relative: string): Source {
    const found = files.find((one) => tidy(one.name) === tidy(relative));
    if (found) return sourceOf(found);
    throw new InputError(`cannot open ${relative}: it is not among the files that were sent with ${name}`);
  }
  const isFolder = (sent.base64 ?? sent.text) === undefined;
  return {
    name,
    kept: sent,
    file: isFolder ? undefined : { ...sourceOf(sent), beside },
    files: (folder) =>
      networksAmong(
        folder,
        files.map((one) => one.name),
        beside,
      ),
  };
}

/** A file's own contents have a version, which the value that is read from them lacks. */
function asObject<Value>(given: object, { value = 'file', write }: Reading<Value>, paths: string[]): Found {
  const name = `the ${value}`;
  let content: string;
  try {
    content = write && !('version' in given) ? write(given as Value) : JSON.stringify(given);
  } catch {
    throw new InputError(
      `${name} is an object, but neither a file's contents with their "version" nor the result of a job that makes one`,
    );
  }
  return {
    name,
    kept: 'version' in given ? given : { name, text: content },
    file: { name, content, beside: (relative) => noting(paths, resolve(relative)) },
    files: () => [],
  };
}

/** Short names for a legend, unless two files would share one. */
export function namesOf(files: readonly Loaded[]): string[] {
  const names = files.map(({ shortName }) => basename(shortName, extname(shortName)));
  return new Set(names).size === names.length ? names : files.map(({ name }) => name);
}
