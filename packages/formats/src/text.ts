import { gunzipSync } from 'node:zlib';
import { InputError } from '@beambench/kernel';

// What text picks up when it is copied from a web page.
const NO_BREAK_SPACE = '\u00a0';
const CODE_FENCE = /^```\w*/gm;

/** A file's contents, and its name for messages. */
export interface Source {
  readonly name: string;
  readonly content: Uint8Array | string;
}

export function errorAt(source: Source, line: number | undefined, problem: string): InputError {
  return new InputError(`${source.name}${line === undefined ? '' : `, line ${line}`}: ${problem}`);
}

/** The text with LF line ends, whether it was saved as UTF-8, UTF-16 or Windows-1252, gzipped or not. */
export function decodeText(source: Source, mostBytes: number): string {
  return decodeKeepingCrlf(source, mostBytes).replaceAll('\r\n', '\n');
}

/** For a large file: unless something in it needs mending, the text is not copied. */
export function decodeKeepingCrlf(source: Source, mostBytes: number): string {
  const { content } = source;
  if (content.length > mostBytes) throw tooLarge(source, mostBytes);
  const text = typeof content === 'string' ? content : decode(unpack(source, content, mostBytes));
  if (text.includes('\0')) throw errorAt(source, undefined, 'it is not a text file');
  // Older instruments end a file with DOS's Ctrl-Z.
  const body = (text.endsWith('\x1a') ? text.slice(0, -1) : text)
    .replace(/^\uFEFF+/, '')
    .replace(/\r(?!\n)(\r\n)?/g, '\n')
    .replaceAll(NO_BREAK_SPACE, ' ');
  return body.startsWith('```') ? body.replace(CODE_FENCE, '') : body;
}

function tooLarge(source: Source, mostBytes: number): InputError {
  return errorAt(source, undefined, `it is larger than the limit of ${mostBytes / 2 ** 20} MB`);
}

function unpack(source: Source, bytes: Uint8Array, mostBytes: number): Uint8Array {
  if (bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3)
    throw errorAt(source, undefined, 'it is a ZIP archive or a workbook; unpack it, or save it as CSV');
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: mostBytes });
  } catch (error) {
    if (error instanceof RangeError) throw tooLarge(source, mostBytes);
    throw errorAt(source, undefined, `its gzip data is damaged (${(error as Error).message})`);
  }
}

function decode(bytes: Uint8Array): string {
  // Without a byte-order mark, UTF-16 shows itself by the zero half of each ASCII character.
  const begins = (mark: number, zeroAt: number): boolean =>
    bytes[0] * 256 + bytes[1] === mark ||
    (bytes[zeroAt] === 0 && bytes[zeroAt + 2] === 0 && bytes[1 - zeroAt] > 0);
  if (begins(0xfffe, 1)) return new TextDecoder('utf-16le').decode(bytes);
  if (begins(0xfeff, 0)) return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}
