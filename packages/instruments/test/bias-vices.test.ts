// Sources as another user, another program or a fault has left them.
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
import { line } from '../src/link/frames.js';
import { bridgeWith, linkTo, selects } from './wired.js';

const channel = (keys) => ({
  name: 'c',
  minVolts: 0,
  maxVolts: 15,
  slewVoltsPerSecond: 1e6,
  gain: 1,
  ...keys,
});
const SUPPLIES = {
  'rigol-dp832': virtualDp832,
  'keysight-e3631a': virtualE3631a,
  'keithley-2400': virtualKeithley2400,
};

/** A supply after someone has sent it `commands`. */
async function left(driver, commands, options = {}) {
  const supply = SUPPLIES[driver](options);
  const panel = linkTo(supply.device);
  async function ask(queries) {
    const replies = [];
    if (driver === 'keysight-e3631a') await panel.send('SYST:REM\n');
    for (const text of queries) {
      if (text.includes('?')) replies.push(await panel.ask(`${text}\n`, line));
      else await panel.send(`${text}\n`);
    }
    return replies;
  }
  expect((await ask([...commands, ':SYST:ERR?'])).at(-1)).toContain('No error');
  const warnings = [];
  const connect = (keys, wire) =>
    connectSupply(linkTo(supply.device, wire), {
      driver,
      channels: [channel(keys)],
      warn: (text) => warnings.push(text),
    });
  const seen = () => supply.history.map(({ volts }) => volts);
  return { supply, ask, connect, warnings, seen };
}

describe('supplies', () => {
  const RAIL = { outputs: [{}, { volts: 3.3, isOn: true }] };
  it.each([
    [
      'rigol-dp832',
      ':OUTP:TRAC CH1,ON',
      1,
      RAIL,
      [
        [0, 3.3, 0],
        [12, 3.3, 0],
      ],
    ],
    [
      'rigol-dp832',
      ':OUTP:TRAC CH2,ON',
      1,
      RAIL,
      [
        [0, 3.3, 0],
        [12, 3.3, 0],
      ],
    ],
    [
      'rigol-dp832',
      ':SYST:ONOFFS ON',
      1,
      { outputs: [{}, { volts: 28 }] },
      [
        [0, 0, 0],
        [12, 0, 0],
      ],
    ],
    [
      'rigol-dp832',
      ':TIME ON',
      1,
      {},
      [
        [0, 0, 0],
        [12, 0, 0],
      ],
    ],
    [
      'rigol-dp832',
      ':DELAY ON',
      1,
      {},
      [
        [0, 0, 0],
        [12, 0, 0],
      ],
    ],
    [
      'keysight-e3631a',
      'OUTP:TRAC ON',
      2,
      {},
      [
        [0, 0, 0],
        [0, 12, 0],
      ],
    ],
    ['keithley-2400', ':SOUR:VOLT:STOP 20|:SOUR:VOLT:MODE SWE', 1, {}, [[0], [12]]],
    ['keithley-2400', ':SOUR:CLE:AUTO ON', 1, {}, [[0], [12]]],
  ])(
    '%s left with %s gives only the voltage that was asked for',
    async (driver, commands, output, options, all) => {
      const { connect, warnings, seen } = await left(driver, commands.split('|'), options);
      const bias = await connect({ output });
      await bias.setVolts([12]);
      expect(seen().map((volts) => volts.map((one) => one + 0))).toEqual(all);
      expect(warnings).toEqual([expect.stringContaining('switches that off')]);
    },
  );

  it('leaves tracking alone when it only reads', async () => {
    const { connect, ask } = await left('rigol-dp832', [':OUTP:TRAC CH1,ON'], RAIL);
    const bias = await connect({ output: 2 });
    bias.hold();
    await bias.release();
    expect(await ask([':OUTP:TRAC? CH1', ':INST:NSEL?'])).toEqual(['ON', '1']);
  });

  it('does not drag a tracking rail down on its way to safe', async () => {
    const outputs = [0, 1].map(() => ({ volts: 9, isOn: true }));
    const { connect, supply } = await left('rigol-dp832', [':OUTP:TRAC CH1,ON'], { outputs });
    await (await connect({ output: 1 })).makeSafe();
    expect(supply.volts()).toEqual([0, 9, 0]);
  });

  const PANELS = {
    'rigol-dp832': [':INST:NSEL 1', ':SOUR:CURR 2', ':VOLT:PROT:LEV 5', ':VOLT:PROT:STAT OFF'],
    'keysight-e3631a': ['INST:NSEL 1', 'CURR 2'],
    'keithley-2400': [
      ':SOUR:VOLT:RANG 2.1',
      ':SENS:CURR:PROT 0.1',
      ':SENS:CURR:RANG 0.00000105',
      ':SENS:CURR:RANG:AUTO 0',
      ':TRIG:COUN 50',
      ':FORM:DATA SRE',
      ':FORM:ELEM CURR',
    ],
  };
  it.each(Object.entries(PANELS))(
    '%s works however it was set, and is handed back so',
    async (driver, commands) => {
      const { connect, ask, supply } = await left(driver, commands, { loadOhms: 1e6 });
      const queries = commands.map((text) => `${text.split(' ')[0]}?`);
      const before = await ask(queries);
      const bias = await connect({ output: 1, maxVolts: 6 });
      await bias.setVolts([6]);
      expect(supply.volts()[0]).toBe(6);
      await bias.release();
      expect(await ask(queries)).toEqual(before);
    },
  );

  it.each([
    ['held', {}, true],
    ['at a safe value other than 0 V', { safeVolts: 2 }, false],
  ])('keeps its protection on a load that is left %s', async (_, keys, isHeld) => {
    const { connect, ask } = await left('rigol-dp832', PANELS['rigol-dp832']);
    const bias = await connect({ output: 1, ...keys });
    await bias.setVolts([12]);
    if (isHeld) bias.hold();
    await bias.release();
    expect(await ask([':SOUR:CURR?', ':VOLT:PROT:STAT?'])).toEqual(['0.01', 'ON']);
  });

  it('finds an output where its current limit holds it, and ramps from there', async () => {
    const options = { outputs: [{ volts: 12, isOn: true }], loadOhms: 2000 };
    const { connect, warnings, seen } = await left('rigol-dp832', [':SOUR:CURR 0.001'], options);
    const bias = await connect({ output: 1, slewVoltsPerSecond: 200 });
    expect(bias.found).toEqual([2]);
    expect(warnings).toEqual([expect.stringContaining('short of the 12 V')]);
    await bias.setVolts([6]);
    expect(
      seen()
        .slice(1)
        .map(([volts]) => volts),
    ).toEqual([2, 4, 6]);
  });

  it('does not call an output safe while it measures otherwise', async () => {
    const { connect } = await left('rigol-dp832', [], { outputs: [{ volts: 12, isOn: true }] });
    const toHost = (bytes) => [String(bytes) === '0.0000\n' ? Buffer.from('7.5000\n') : bytes];
    await expect((await connect({ output: 1 }, { toHost })).makeSafe()).rejects.toThrow('measures 7.5 V');
  });

  it('notices protection that has tripped', async () => {
    const { connect, ask } = await left('rigol-dp832', []);
    const bias = await connect({ output: 1 });
    await bias.setVolts([12]);
    await ask([':VOLT:PROT:LEV 5', '*IDN?']);
    await expect(bias.confirm()).rejects.toThrow('measures 0 V');
  });

  it.each([
    ['lacks', 'TRAX?', 0],
    ['misses', '', 1],
  ])('carries on when the supply %s a query', async (_, instead, hazards) => {
    const { connect, supply, warnings } = await left('rigol-dp832', hazards ? [':OUTP:TRAC CH1,ON'] : []);
    let spoilt = 0;
    const toDevice = (bytes) => [
      String(bytes).includes('TRAC?') && spoilt++ === 0 ? Buffer.from(`${instead}\n`) : bytes,
    ];
    await (await connect({ output: 1 }, { toDevice })).setVolts([12]);
    expect(supply.volts()).toEqual([12, 0, 0]);
    expect(warnings).toHaveLength(hazards);
  });
});

describe('DACs', () => {
  async function connected(driver, dac, keys, rangeVolts) {
    const { bridge } = await bridgeWith([dac], selects(10));
    const channels = [0, 1].map((output) => channel({ chip: 10, output, ...keys }));
    return connectDac(bridge, { driver, rangeVolts, channels });
  }
  const ad5504 = () => virtualAd5504({ select: 10, rangeVolts: 30 });

  it.each([
    ['ad5504', ad5504, {}, 30],
    ['ad5676', () => virtualAd5676({ select: 10, rangeVolts: 2.5 }), { gain: 8 }, 2.5],
    ['mcp4728', virtualMcp4728, { chip: 0x60, gain: 5 }, 4.096],
  ])('%s: a loss of power between two settings is an error', async (driver, virtual, keys, rangeVolts) => {
    const dac = virtual();
    const bias = await connected(driver, dac, keys, rangeVolts);
    await bias.setVolts([10, 5]);
    dac.powerCycle();
    await expect(bias.setVolts([11, 5])).rejects.toThrow('has lost its setting');
    await bias.release();
    expect(Math.max(...dac.volts())).toBe(0);
  });

  it('notices an AD5504 in thermal shutdown, and never switches it back on at its old codes', async () => {
    const dac = ad5504();
    const bias = await connected('ad5504', dac, {}, 30);
    await bias.setVolts([15, 0]);
    dac.overheat();
    await expect(bias.confirm()).rejects.toThrow('has lost its setting');
    await (await connected('ad5504', dac, {}, 30)).setVolts([7.5, 0]);
    expect(dac.history.map(({ volts }) => volts[0])).toEqual([0, 15, 0, 7.5]);
  });

  it('ramps an AD5676 down from full scale, which it could take for an unwired data output', async () => {
    const dac = virtualAd5676({ select: 10, rangeVolts: 2.5, gain: 6, codes: [0xffff] });
    await (await connected('ad5676', dac, { gain: 6, slewVoltsPerSecond: 500 }, 2.5)).makeSafe();
    expect(dac.history.map(({ volts }) => Math.round(volts[0]))).toEqual([15, 10, 5, 0]);
  });
});
