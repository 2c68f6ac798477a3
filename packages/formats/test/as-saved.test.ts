import { gzipSync } from 'node:zlib';
import { readArray, readData } from '@beambench/formats';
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
  'no-break spaces': (text) => text.replaceAll(' ', '\u00a0'),
  'full-width digits': (text) => text.replaceAll('1', '１'),
  'a code fence': (text) => `\`\`\`csv\n${text}\`\`\`\n`,
  'a title': (text) => `Antenna 7, second try\n\n${text}`,
};

describe.each(Object.entries(FORMS))('with %s', (_, save) => {
  it.each(SAMPLES)('%s reads as it does clean', (name, content) => {
    expect(readData({ name, content: save(content) })).toEqual(readData({ name, content }));
  });
});

it.each(SAMPLES.filter(([name]) => name.endsWith('.csv')))(
  'reads %s with every cell quoted',
  (name, content) => {
    const quoted = content
      .replace(CELL_COMMA, '","')
      .replaceAll(';', '";"')
      .replace(/^.+$/gm, '"$&"')
      .replace(/""(?=\w)|(?<=[\]'])""/g, '"');
    expect(readData({ name, content: quoted })).toEqual(readData({ name, content }));
  },
);

it.each([
  ['theta_deg,level_db\n#VALUE!,-3\n0,0\n10,-3\n', 'line 2: "#VALUE!" is not a number'],
  ['theta_deg,level_db\nabout 5,-3\n0,0\n10,-3\n', 'line 2: "about 5" is not a number'],
  ['-10,low\n0,0\n10,-3\n', 'line 1: "low" is not a number'],
  ['frequency_hz,s11_re,s11_im\n1,0,(0.5)\n2,0,0\n', 'line 2: "(0.5)" is not a number'],
  [
    'MHz,deg,dB\n"2,450",0,-1.5\n"2,450",10,-3\n',
    'line 2: the mark in "2,450" could be for decimals or thousands',
  ],
  [
    'MHz;deg;dB\n2.450;0;-1,5\n2.450;10;-3\n',
    'line 2: the mark in "2.450" could be for decimals or thousands',
  ],
])('does not pass over or misread a damaged cell (%#)', (content, message) => {
  expect(() => readData({ name: 'data', content })).toThrow(message);
});

it('tells a gap in the first row from a title', () => {
  const read = (content) => readData({ name: 'data', content });
  expect(read('deg,gain dBi\nNaN,-3\n0,0\n10,-3\n')).toMatchObject({
    patterns: [{ quantity: 'gain' }],
    notes: ['empty cells in 1 of its rows are left out'],
  });
  expect(read('Antenna;horn\nTemperature;23\n0;-1,250\n10;-3,125\n').patterns[0].levelDb).toEqual(
    Float64Array.of(-1.25, -3.125),
  );
});

describe('an ARRAY file', () => {
  const clean = 'version: 1\nfrequency: 7.9 GHz\nspacing: 0.5\nfeed:\n  kind: grouped\n  order: [3, 2]\n';
  const read = (content) => readArray({ name: 'array.yaml', content });
  const forms = Object.entries(FORMS).filter(([form]) => !/commas|title|full-width/.test(form));

  it.each(forms)('reads the same with %s', (_, save) => expect(read(save(clean))).toEqual(read(clean)));

  it('in an unknown code page is refused, unless only a comment needs it', () => {
    const cyrillic = (text) => Buffer.from(text.replace('@', '\xd0\xff\xe4'), 'latin1');
    expect(read(cyrillic(`# @\n${clean}`))).toEqual(read(clean));
    expect(() => read(cyrillic(`${clean}element: { file: @.csv }`))).toThrow('line 7: the encoding');
  });
});

it.each([
  [gzipSync('0,-3\n90,-9\n').subarray(0, 20), 'its gzip data is damaged'],
  [Buffer.from('PK\x03\x04'), 'ZIP archive or a workbook'],
  ['', 'no rows of numbers'],
])('names what is wrong with the bytes (%#)', (content, message) => {
  expect(() => readData({ name: 'data', content })).toThrow(message);
});
