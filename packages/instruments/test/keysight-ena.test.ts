import { connectScpiVna } from '@beambench/instruments';
import { expect, it } from 'vitest';
import { hex, scriptedLink } from './scripted.js';

const block = (doubles) =>
  Buffer.concat([Buffer.from(`#6${String(doubles.length).padStart(6, '0')}`), doubles, hex('0A')]);
const IDENTIFY = ['*IDN?\n', 'Agilent Technologies,E5071B,JP1KK00288,A.09.10\n'];
const NO_ERROR = [':SYST:ERR?\n', '+0,"No error"\n'];
const span = (stopHz = '+8.0E+009') => [
  [':SENS1:FREQ:STAR?\n', '+7.8E+009\n'],
  [':SENS1:FREQ:STOP?\n', `${stopHz}\n`],
];
const SET_UP = [
  IDENTIFY,
  [':SENS1:AVER:STAT?\n', '1\n'],
  ['*CLS\n'],
  [':CALC1:PAR:COUN 1\n'],
  [':CALC1:PAR1:DEF S21\n'],
  [':SENS1:AVER:STAT OFF\n'],
  [':FORM:DATA REAL\n'],
  [':FORM:BORD SWAP\n'],
  [':TRIG:SOUR BUS\n'],
  [':INIT1:CONT ON\n'],
  NO_ERROR,
  [':SENS1:SWE:POIN?\n', '+1\n'],
  [':SENS1:SWE:TIME?\n', '+1.00000000000E-002\n'],
  ...span(),
  // 3.25, which holds a line feed.
  [':SENS1:FREQ:DATA?\n', block(hex('00 00 00 00 00 00 0A 40'))],
];
const TRIGGER = [[':TRIG:SING\n'], ['*OPC?\n', '+1\n'], [':CALC1:PAR1:SEL\n']];
const ONE_POINT = [':CALC1:DATA:SDAT?\n', block(hex('00 00 00 00 00 00 E0 3F 00 00 00 00 00 00 D0 BF'))];

async function prepared(rest) {
  const { link, expectFinished } = scriptedLink([...SET_UP, ...rest]);
  const vna = await connectScpiVna(link, 'keysight-ena');
  return { vna, frequenciesHz: await vna.prepare(['S21']), expectFinished };
}

it('sweeps on a bus trigger, and hands the front panel back as it was', async () => {
  const handBack = [[':SENS1:AVER:STAT ON\n'], [':TRIG:SOUR INT\n'], [':INIT1:CONT ON\n']];
  const { vna, frequenciesHz, expectFinished } = await prepared([
    ...TRIGGER,
    ONE_POINT,
    NO_ERROR,
    ...span(),
    ...handBack,
  ]);
  expect([...frequenciesHz]).toEqual([3.25]);
  expect(await vna.sweep()).toEqual([{ re: Float64Array.of(0.5), im: Float64Array.of(-0.25) }]);
  await vna.release();
  expectFinished();
});

it.each([
  [
    [ONE_POINT, [':SYST:ERR?\n', '-211,"Trigger ignored"\n'], NO_ERROR],
    'reported "-211,Trigger ignored" during a sweep',
  ],
  [[ONE_POINT, NO_ERROR, ...span('+8.5E+009')], 'now sweeps 7800 MHz to 8500 MHz, not 7800 MHz to 8000 MHz'],
  [[[':CALC1:DATA:SDAT?\n', block(Buffer.alloc(32))]], 'with 32 bytes, not 16'],
  [[[':CALC1:DATA:SDAT?\n', '+5.0E-001,-2.5E-001\n']], 'is not a binary block'],
  [[[':CALC1:DATA:SDAT?\n', block(Buffer.alloc(16, 0xff))]], 'not numbers'],
])('gives no reading from a sweep that went wrong (%#)', async (exchanges, message) => {
  const { vna } = await prepared([...TRIGGER, ...exchanges]);
  await expect(vna.sweep()).rejects.toThrow(message);
});

it('notices a setting that the analyser did not take', async () => {
  const { link } = scriptedLink([
    ...SET_UP.slice(0, 3),
    [':SENS1:SWE:POIN 2001\n'],
    [':SENS1:SWE:POIN?\n', '+1601\n'],
  ]);
  const vna = await connectScpiVna(link, 'keysight-ena', { points: 2001 });
  await expect(vna.prepare(['S21'])).rejects.toThrow('was sent ":SENS1:SWE:POIN 2001" but took 1601');
});

it('sends nothing more to another instrument', async () => {
  const { link, expectFinished } = scriptedLink([['*IDN?\n', 'RIGOL TECHNOLOGIES,DP832,X,1\n']]);
  await expect(connectScpiVna(link, 'keysight-ena')).rejects.toThrow('not an ENA');
  expectFinished();
});
