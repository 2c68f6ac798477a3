import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeBiasTableHeader } from '@beambench/formats';
import { expect, it } from 'vitest';
import { requireProgram } from '../../instruments/test/system.js';
import { scratchFolder } from '../../procedures/test/benches.js';
import { TABLE } from './bias-tables.js';

function output(table, format, ...values) {
  requireProgram('gcc', 'gcc');
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'table.h'), writeBiasTableHeader(table, { bits: 12, fullScaleVolts: 30 }));
  const print = `printf("${format}", ${values.map((value) => `(int)${value}`).join(', ')});`;
  writeFileSync(
    join(cwd, 'main.c'),
    `#include <stdio.h>\n#include "table.h"\nint main(void) { ${print} return 0; }\n`,
  );
  execFileSync('gcc', ['-std=c99', '-pedantic', '-Wall', '-Wextra', '-Werror', 'main.c', '-o', 'main'], {
    cwd,
  });
  return execFileSync(join(cwd, 'main'), { encoding: 'utf8' });
}

it('compiles, with codes that round inwards at the limits', () => {
  // 0.5 V is code 68.3, and 14.999 V is 2047.9.
  const codes = ['[0][0][1]', '[0][1][0]', '[1][1][0]', '[1][1][1]'].map((place) => `bias_codes${place}`);
  expect(output(TABLE, '%d %d %d %d', ...codes)).toBe('69 256 2047 2048');
  const others = [
    'bias_low_band_khz[1]',
    'bias_reachable[1][1]',
    'bias_carriers[0].primary',
    'bias_carriers[0].codes[1]',
  ];
  expect(output(TABLE, '%d %d %d %d', ...others)).toBe('900000 0 5 1229');
});

it('compiles for one channel and no carriers', () => {
  const entries = [1.875, 3.75].map((volts) => ({ settings: [volts], reachable: true }));
  const table = { ...TABLE, channels: [TABLE.channels[0]], axesHz: [TABLE.axesHz[0]], entries, carriers: [] };
  expect(output(table, '%d %d', 'bias_codes[1][0]', 'BIAS_CARRIERS')).toBe('512 0');
});
