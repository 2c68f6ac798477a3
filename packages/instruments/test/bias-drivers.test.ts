import { connectDac, connectSupply } from '@beambench/instruments';
import {
  virtualAd5504,
  virtualAd5676,
  virtualDp832,
  virtualE3631a,
  virtualKeithley2400,
  virtualMcp4728,
} from '@beambench/virtual-bench';
import { describe, expect, it } from 'vitest';
import { scriptedLink } from './scripted.js';
import { bridgeWith, linkTo, selects } from './wired.js';

const channel = (keys) => ({
  name: 'c',
  minVolts: 0,
  maxVolts: 15,
  slewVoltsPerSecond: 1e6,
  gain: 1,
  ...keys,
});

describe('golden bytes', () => {
  it('AD5504: codes first, then power, then a no-op', async () => {
    const { bridge, words } = await bridgeWith([], selects(10));
    const channels = [0, 1, 2, 3].map((output) => channel({ chip: 10, output }));
    const bias = await connectDac(bridge, { driver: 'ad5504', rangeVolts: 30, readBack: false, channels });
    await bias.setVolts([10, 0, 0, 15]);
    expect(words).toEqual(['10 00', '20 00', '30 00', '40 00', '70 3C', '00 00', '15 55', '48 00']);
  });

  it.each([
    ['ad5676', 10, 2, 2.5, 1.25, ['32 00 00', '32 80 00']],
    ['mcp4728', 0x60, 0, 4.096, 2.048, ['60 40 90 00', '60 40 98 00']],
  ])('%s', async (driver, chip, output, rangeVolts, volts, expected) => {
    const { bridge, words } = await bridgeWith([virtualMcp4728()], selects(10));
    const channels = [channel({ chip, output, gain: 8, maxVolts: 20 })];
    const bias = await connectDac(bridge, { driver, rangeVolts, readBack: false, channels });
    await bias.setVolts([8 * volts]);
    expect(words).toEqual(expected);
  });

  const NO_ERROR = ':SYST:ERR? > +0,"No error"';
  const twice = (...exchanges) => exchanges.flatMap((one) => [one, one]).join('|');
  const [rigol, hp] = [':INST', 'INST'].map((inst) => `${inst}:NSEL 2|${inst}:NSEL? > 2`);
  it.each([
    [
      'rigol-dp832',
      2,
      '\r\n',
      `*IDN? > RIGOL TECHNOLOGIES,DP832,X,1|*CLS|:INST:NSEL? > 3|${rigol}
       |${twice(':OUTP:TRAC? CH1 > OFF', ':OUTP:TRAC? CH2 > OFF', ':SYST:ONOFFS? > OFF', ':TIME? > OFF', ':DELAY? > OFF')}
       |${rigol}|${twice(':OUTP:STAT? > OFF')}|${rigol}|:SOUR:VOLT 0|:SOUR:VOLT? > 0.000
       |${rigol}|${twice(':SOUR:CURR? > 3.000', ':VOLT:PROT:LEV? > 33.000', ':VOLT:PROT:STAT? > OFF')}
       |:SOUR:CURR 0.01|:VOLT:PROT:LEV 15.5|:VOLT:PROT:STAT ON|${NO_ERROR}|${rigol}|:OUTP:STAT ON|${NO_ERROR}
       |${rigol}|:SOUR:VOLT 12|:SOUR:VOLT? > 12.000|${rigol}|:MEAS:VOLT:DC? > 3.1|:MEAS:VOLT:DC? > 11.998
       |:INST:NSEL 3|:SYST:LOC`,
    ],
    [
      'keysight-e3631a',
      2,
      '\n',
      `SYST:REM|*IDN? > HEWLETT-PACKARD,E3631A,0,2.1|*CLS|INST:NSEL? > +1|${hp}|${twice('OUTP:TRAC? > 0')}
       |${hp}|${twice('OUTP? > 1', 'VOLT? > +5.0E+00')}|MEAS:VOLT? > +4.998E+00
       |${hp}|VOLT 5|VOLT? > +5.0E+00|${hp}|${twice('CURR? > +1.0E+00')}|CURR 0.01|${NO_ERROR}|${hp}|OUTP ON|${NO_ERROR}
       |${hp}|VOLT 12|VOLT? > +1.2E+01|${hp}|MEAS:VOLT? > +1.2001E+01|INST:NSEL 1|SYST:LOC`,
    ],
    [
      'keithley-2400',
      1,
      '\r',
      `*IDN? > KEITHLEY INSTRUMENTS INC.,MODEL 2400,1,C30|*CLS
       |${twice(':SOUR:VOLT:MODE? > FIX', ':SOUR:CLE:AUTO? > 0', 'OUTP? > 0')}|:SOUR:VOLT 0|:SOUR:VOLT? > 0
       |${twice(':SENS:CURR:RANG:AUTO? > 1', ':SENS:CURR:RANG? > 1.05E-04', ':TRIG:COUN? > 1', ':FORM:DATA? > ASC', ':FORM:ELEM? > CURR')}
       |:SENS:CURR:RANG:AUTO ON|:TRIG:COUN 1|:FORM:DATA ASC|:FORM:ELEM VOLT,CURR,RES,TIME,STAT|:SOUR:FUNC VOLT
       |${twice(':SOUR:VOLT:RANG? > 21.00', ':SENS:CURR:PROT? > 1.05E-04')}|:SOUR:VOLT:RANG 20|:SENS:CURR:PROT 0.001|${NO_ERROR}
       |OUTP ON|${NO_ERROR}|:SOUR:VOLT 12|:SOUR:VOLT? > 1.2E+01|:READ? > +1.2E+01,+1E-09,+9.91E+37,+5,+2E+04
       |${twice(':SENS:CURR:PROT:TRIP? > 0')}|:SYST:LOC`,
    ],
  ])('%s on a serial port', async (driver, output, lineEnd, dialogue) => {
    const script = dialogue
      .split('|')
      .map((exchange) => exchange.split(' > ').map((text) => text.trim() + lineEnd));
    const { link, expectFinished } = scriptedLink(script);
    const bias = await connectSupply(link, { driver, isSerial: true, channels: [channel({ output })] });
    await bias.setVolts([12]);
    bias.hold();
    await bias.release();
    expectFinished();
  });
});

describe('supplies', () => {
  const connect = (supply, driver, ...channels) =>
    connectSupply(linkTo(supply.device), { driver, channels: channels.map(channel) });

  it('never switches on a setting that someone left behind', async () => {
    const supply = virtualDp832({
      outputs: [
        { volts: 28, isOn: false },
        { volts: 3.3, isOn: true },
      ],
    });
    await (await connect(supply, 'rigol-dp832', { output: 1 })).setVolts([2]);
    expect(supply.history.map(({ volts }) => volts)).toEqual([
      [0, 3.3, 0],
      [2, 3.3, 0],
    ]);
  });

  it('ramps down from where a knob has been turned to, not from where it left the output', async () => {
    const supply = virtualDp832();
    const bias = await connect(supply, 'rigol-dp832', { output: 1, slewVoltsPerSecond: 400 });
    await bias.setVolts([12]);
    await linkTo(supply.device).send(':SOUR:VOLT 5\n');
    await bias.release();
    expect(supply.history.map(({ volts }) => volts[0])).toEqual([0, 4, 8, 12, 5, 1, 0]);
  });

  it('leaves an unused output off', async () => {
    const supply = virtualDp832();
    await (await connect(supply, 'rigol-dp832', { output: 1, safeVolts: 5 })).release();
    expect(supply.history).toHaveLength(1);
  });

  it("does not let the E3631A's one switch bring up another output", async () => {
    const supply = virtualE3631a({ outputs: [{ volts: 5, isOn: false }] });
    const bias = await connect(supply, 'keysight-e3631a', { output: 2 });
    await expect(bias.setVolts([1])).rejects.toThrow('output 1, which is not a bias channel, is set to 5 V');
    expect(supply.history).toHaveLength(1);
  });

  it('notices a load that draws the current limit', async () => {
    const bias = await connect(virtualKeithley2400({ loadOhms: 700 }), 'keithley-2400', { output: 1 });
    await expect(bias.setVolts([5])).rejects.toThrow(/is in compliance .* a diode the wrong way round/);
  });

  it.each([
    ['keithley-2400', { output: 1 }, 'not a Keithley 2400'],
    ['rigol-dp832', { output: 3 }, 'reaches only 0 V to 5 V'],
    ['keithley-2400', { output: 2 }, 'does not have'],
  ])('refuses a DP832 as %s with %o', (driver, keys, message) =>
    expect(connect(virtualDp832(), driver, keys)).rejects.toThrow(message),
  );

  it('does not ramp from a garbled reading', async () => {
    const supply = virtualDp832({ outputs: [{ volts: 12, isOn: true }] });
    let damaged = 0;
    const toHost = (bytes) => [
      String(bytes) === '12.000\n' && damaged++ === 0 ? Buffer.from('02.000\n') : bytes,
    ];
    const settings = { driver: 'rigol-dp832', channels: [channel({ output: 1 })] };
    expect((await connectSupply(linkTo(supply.device, { toHost }), settings)).found).toEqual([12]);
    expect(damaged).toBe(3);
  });

  it('sends no voltage after a selection that went astray', async () => {
    const supply = virtualDp832();
    let isLosing = false;
    const toDevice = (bytes) => [isLosing ? Buffer.from(String(bytes).replace('NSEL 1', 'NSEL 2')) : bytes];
    const channels = [channel({ output: 1, slewVoltsPerSecond: 500 }), channel({ output: 2, maxVolts: 3 })];
    const bias = await connectSupply(linkTo(supply.device, { toDevice }), {
      driver: 'rigol-dp832',
      channels,
    });
    await bias.setVolts([14, 1]);
    isLosing = true;
    await expect(bias.setVolts([15, 1])).rejects.toThrow('though it was sent 1');
    await expect(bias.release()).rejects.toThrow('though it was sent 1');
    expect(supply.volts()).toEqual([14, 0, 0]);
    expect(Math.max(...supply.history.map(({ volts }) => volts[1]))).toBe(1);
  });
});

describe('DACs', () => {
  const settings = {
    driver: 'ad5676',
    rangeVolts: 2.5,
    channels: [channel({ chip: 10, output: 0, gain: 8 })],
  };

  it.each([
    ['ad5676', 2.5, 8],
    ['ad5504', 30, 1],
  ])('says so when no %s answers', async (driver, rangeVolts, gain) => {
    const { bridge } = await bridgeWith([], selects(10));
    const bias = await connectDac(bridge, {
      driver,
      rangeVolts,
      channels: [channel({ chip: 10, output: 0, gain })],
    });
    expect(bias.found).toEqual(['unknown']);
    await expect(bias.setVolts([1])).rejects.toThrow('set "readBack: false"');
  });

  it('takes an output that it cannot read to the safe value first', async () => {
    const dac = virtualAd5676({ select: 10, rangeVolts: 2.5, gain: 8, codes: [0x8000] });
    const { bridge } = await bridgeWith([dac], selects(10));
    await (await connectDac(bridge, { ...settings, readBack: false })).setVolts([5]);
    expect(dac.history.map(({ volts }) => volts[0])).toEqual([10, 0, 5]);
  });

  it('keeps the AD5504 outputs that are not its own', async () => {
    const dac = virtualAd5504({ select: 10, rangeVolts: 60, codes: [0, 1024] });
    const { bridge } = await bridgeWith([dac], selects(10));
    const channels = [channel({ chip: 10, output: 0 })];
    await (await connectDac(bridge, { driver: 'ad5504', rangeVolts: 60, channels })).setVolts([7.5]);
    expect(dac.volts()).toEqual([7.5, 15, 0, 0]);
  });

  it("takes a stage's offset off the load, though the DAC was never switched on", async () => {
    const stage = { gain: -0.5, offsetVolts: 15 };
    const dac = virtualAd5504({ select: 10, rangeVolts: 30, ...stage });
    const { bridge } = await bridgeWith([dac], selects(10));
    const channels = [channel({ chip: 10, output: 0, slewVoltsPerSecond: 600, ...stage })];
    const bias = await connectDac(bridge, { driver: 'ad5504', rangeVolts: 30, channels });
    expect(bias.found).toEqual([15]);
    await bias.release();
    expect(dac.history.map(({ volts }) => Math.round(volts[0]))).toEqual([15, 9, 3, 0]);
  });

  it('notices a chip that has lost power, and does not bring it back up', async () => {
    const dac = virtualAd5676({ select: 10, rangeVolts: 2.5, gain: 8 });
    const { bridge } = await bridgeWith([dac], selects(10));
    const channels = [{ ...settings.channels[0], slewVoltsPerSecond: 500 }];
    const bias = await connectDac(bridge, { ...settings, channels });
    await bias.setVolts([10]);
    await bridge.shift({ pin: 10, spiMode: 1 }, '0011'.padEnd(24, '0'));
    await expect(bias.confirm()).rejects.toThrow('has lost its setting');
    await bias.release();
    expect(dac.history.map(({ volts }) => volts[0])).toEqual([0, 5, 10, 0]);
  });

  it('refuses to go on after the bridge has restarted', async () => {
    const dac = virtualAd5676({ select: 10, rangeVolts: 2.5, gain: 8 });
    const { bridge, board } = await bridgeWith([dac], selects(10));
    const bias = await connectDac(bridge, settings);
    await bias.setVolts([5]);
    await bias.confirm();
    board.reset();
    await expect(bias.confirm()).rejects.toThrow('has restarted');
    await expect(bias.setVolts([6])).rejects.toThrow('has restarted');
    expect(dac.volts()[0]).toBe(5);
  });
});

it('refuses two channels on one output, whose limits would not hold', async () => {
  const channels = [5, 15].map((maxVolts, i) => channel({ name: `c${i}`, chip: 10, output: 1, maxVolts }));
  const { bridge } = await bridgeWith([], selects(10));
  const message = '"c0" and "c1" are on the same output';
  await expect(connectDac(bridge, { driver: 'ad5504', rangeVolts: 30, channels })).rejects.toThrow(message);
  await expect(connectSupply(scriptedLink([]).link, { driver: 'rigol-dp832', channels })).rejects.toThrow(
    message,
  );
});
