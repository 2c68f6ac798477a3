import { gzipSync } from 'node:zlib';
import { readData } from '@beambench/formats';
import { describe, expect, it } from 'vitest';
import { SAMPLES } from './samples/index.js';

const utf16 = (text) => Buffer.from(text, 'utf16le');
/** Commas between cells, and not those in quotes or brackets. */
const CELL_COMMA = /,(?=([^"\n]*"[^"\n]*")*[^"\n]*$)(?![^([\n]*[\])])/gm;

const FORMS = {
  'a byte-order mark': (text) => `\uFEFF${text}`,
  'UTF-16': (text) => utf16(`\uFEFF${text}`),
  'big-endian UTF-16 without a mark': (text) => utf16(text).swap16(),
  'Windows-1252': (text) => Buffer.from(text, 'latin1'),
  gzip: (text) => gzipSync(text),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'CR CR LF': (text) => text.replaceAll('\n', '\r\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'a DOS end-of-file mark': (text) => `${text}\x1a`,
  'no last line end': (text) => text.trimEnd(),
  'empty rows': (text) => `\n${text.replaceAll('\n', '\n\n')}`,
  'trailing blanks': (text) => text.replaceAll('\n', '  \n'),
  'upper case': (text) => text.toUpperCase(),
  'lower case': (text) => text.toLowerCase(),
  'semicolons and decimal commas': (text) => text.replace(CELL_COMMA, ';').replace(/(?<=\d)\.(?=\d)/g, ','),
  'tabs for commas': (text) => text.replace(CELL_COMMA, '\t'),
  'a typeset minus': (text) => text.replace(/(?<=^|[\s,;])-(?=\d)/gm, '−'),
  'a title': (text) => `Antenna 7, second try\n\n${text}`,
};

describe.each(Object.entries(FORMS))('with %s', (_, save) => {
  it.each(SAMPLES)('%s reads as it does clean', (name, content) => {
    expect(readData({ name, content: save(content) })).toEqual(readData({ name, content }));
  });
});

it.each([
  [gzipSync('0,-3\n90,-9\n').subarray(0, 20), 'its gzip data is damaged'],
  [Buffer.from('PK\x03\x04'), 'ZIP archive or a workbook'],
  ['', 'no rows of numbers'],
])('names what is wrong with the bytes (%#)', (content, message) => {
  expect(() => readData({ name: 'data', content })).toThrow(message);
});
