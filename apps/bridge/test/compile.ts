import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { requireProgram } from '../../../packages/instruments/test/system.js';

const SKETCH = fileURLToPath(new URL('../bridge.ino', import.meta.url));
const ARDUINO = '/usr/share/arduino/hardware/arduino/avr';
const [CORE, WIRE] = [`${ARDUINO}/cores/arduino`, `${ARDUINO}/libraries/Wire/src`];
/** As much of the core as the sketch links to. */
const C = [`${CORE}/hooks.c`, `${CORE}/wiring.c`, `${CORE}/wiring_digital.c`, `${WIRE}/utility/twi.c`];
const CPP = [
  ...['abi', 'HardwareSerial', 'HardwareSerial0', 'main', 'Print'].map((name) => `${CORE}/${name}.cpp`),
  `${WIRE}/Wire.cpp`,
];

/** The sketch's flash image, built with the Arduino IDE's flags. A warning in the sketch is an error. */
export async function compileSketch({ mcu, variant }) {
  requireProgram('avr-gcc', 'gcc-avr');
  if (!existsSync('/usr/lib/avr/include/avr/io.h')) throw new Error('install the Debian package avr-libc');
  if (!existsSync(CORE)) throw new Error('install the Debian package arduino-core-avr');

  const cwd = mkdtempSync(join(tmpdir(), 'beambench-sketch-'));
  const run = (program, ...args) => promisify(execFile)(program, args.flat(), { cwd });
  const target = [`-mmcu=${mcu}`, '-Os', '-flto', '-ffunction-sections', '-fdata-sections'];
  const includes = [CORE, WIRE, `${ARDUINO}/variants/${variant}`].flatMap((path) => ['-I', path]);
  // Debian's gcc-avr does not define DECIMAL_DIG for C++, and the core needs it.
  const flags = [...target, ...includes, '-c', '-DF_CPU=16000000L', '-DARDUINO=10819', '-DDECIMAL_DIG=9'];
  const cpp = [...flags, '-std=gnu++11', '-fno-exceptions', '-fno-threadsafe-statics'];
  try {
    await run('avr-gcc', flags, '-std=gnu11', C);
    await run('avr-g++', cpp, CPP);
    await run('avr-g++', cpp, '-Wall', '-Wextra', '-Werror', '-include', 'Arduino.h', '-x', 'c++', SKETCH);
    const objects = [...C, ...CPP, SKETCH].map((path) => basename(path).replace(/\.\w+$/, '.o'));
    await run('avr-gcc', target, '-Wl,--gc-sections', objects, '-o', 'bridge.elf');
    await run('avr-objcopy', '-O', 'binary', '-R', '.eeprom', 'bridge.elf', 'bridge.bin');
    return readFileSync(join(cwd, 'bridge.bin'));
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
