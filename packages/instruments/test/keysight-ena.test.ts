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
const asked = (...settings) => settings.map(([header, value]) => [`${header}?\n`, `${value}\n`]);
const sent = (...commands) => commands.map((command) => [`${command}\n`]);
const SWEEP = [...span(), ...asked([':SENS1:SWE:POIN', '+1'])];
const OUTPUT_ON = [':OUTP?\n', '1\n'];
const OPENING = [
  IDENTIFY,
  ['*CLS\n'],
  ...SWEEP,
  ...asked([':SENS1:CORR:STAT', 0], [':SENS1:SWE:TYPE', 'LIN']),
];
const SET_UP = [
  ...[...OPENING, NO_ERROR],
  ...[...asked([':CALC1:PAR:COUN', '+2']), ...sent(':CALC1:PAR:COUN 1'), NO_ERROR],
  ...[...asked([':CALC1:PAR1:DEF', 'S11']), ...sent(':CALC1:PAR1:DEF S21'), NO_ERROR],
  ...asked([':TRIG:SCOP', 'ACT'], [':TRIG:POIN', 0], [':SENS1:AVER:STAT', 1], [':FORM:DATA', 'ASC']),
  ...asked([':FORM:BORD', 'NORM'], [':TRIG:SOUR', 'EXT'], [':INIT1:CONT', 0]),
  ...sent(':TRIG:SCOP ALL', ':TRIG:POIN OFF', ':SENS1:AVER:STAT OFF', ':FORM:DATA REAL'),
  ...sent(':FORM:BORD SWAP', ':TRIG:SOUR BUS', ':INIT1:CONT ON'),
  ...[NO_ERROR, OUTPUT_ON, ...SWEEP],
  [':SENS1:SWE:TIME?\n', '+1.00000000000E-002\n'],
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
  const handBack = sent(
    ...[':INIT1:CONT 0', ':TRIG:SOUR EXT', ':FORM:BORD NORM', ':FORM:DATA ASC', ':SENS1:AVER:STAT 1'],
    ...[':TRIG:POIN 0', ':TRIG:SCOP ACT', ':CALC1:PAR1:DEF S11', ':CALC1:PAR:COUN +2'],
  );
  const { vna, frequenciesHz, expectFinished } = await prepared([
    ...TRIGGER,
    ONE_POINT,
    NO_ERROR,
    ...span(),
    OUTPUT_ON,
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
  [[ONE_POINT, NO_ERROR, ...span(), ...asked([':OUTP', 0])], 'has had its RF output go off'],
  [[[':CALC1:DATA:SDAT?\n', block(Buffer.alloc(32))]], 'with 32 bytes, not 16'],
  [[[':CALC1:DATA:SDAT?\n', '+5.0E-001,-2.5E-001\n']], 'is not a binary block'],
  [[[':CALC1:DATA:SDAT?\n', block(Buffer.alloc(16, 0xff))]], 'not numbers'],
])('gives no reading from a sweep that went wrong (%#)', async (exchanges, message) => {
  const { vna } = await prepared([...TRIGGER, ...exchanges]);
  await expect(vna.sweep()).rejects.toThrow(message);
});

it('notices a setting that the analyser did not take', async () => {
  const { link } = scriptedLink([
    ...OPENING,
    ...asked([':SENS1:SWE:POIN', '+1']),
    [':SENS1:SWE:POIN 2001\n'],
    [':SENS1:SWE:POIN?\n', '+1601\n'],
  ]);
  const vna = await connectScpiVna(link, 'keysight-ena', { points: 2001 });
  await expect(vna.prepare(['S21'])).rejects.toThrow('was sent ":SENS1:SWE:POIN 2001" but took 1601');
});

it('switches its source off even after a reply has gone missing, but rejects unless it is confirmed', async () => {
  const { link, expectFinished } = scriptedLink([IDENTIFY, ...sent('*OPC?', ':OUTP OFF')]);
  const vna = await connectScpiVna(link, 'keysight-ena');
  await expect(link.ask('*OPC?\n', () => undefined, { withinMs: 1 })).rejects.toThrow('did not answer');
  await expect(vna.makeSafe()).rejects.toThrow('still owes an earlier reply');
  expectFinished();

  const deaf = scriptedLink([IDENTIFY, ...sent(':OUTP OFF'), OUTPUT_ON]).link;
  await expect((await connectScpiVna(deaf, 'keysight-ena')).makeSafe()).rejects.toThrow('did not switch');
});

it('sends nothing more to another instrument', async () => {
  const { link, expectFinished } = scriptedLink([['*IDN?\n', 'RIGOL TECHNOLOGIES,DP832,X,1\n']]);
  await expect(connectScpiVna(link, 'keysight-ena')).rejects.toThrow('not an ENA');
  expectFinished();
});
