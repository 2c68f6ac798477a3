import {
  connectAdar1000,
  connectBridge,
  LinkError,
  connectMiniCircuits,
  curveStates,
  manualBank,
  partOf,
  shiftRegisterBank,
} from '@beambench/instruments';
import { wrapDeg } from '@beambench/kernel';
import {
  virtualAdar1000s,
  virtualMiniCircuits,
  virtualShiftRegisters,
  virtualWordRegisters,
} from '@beambench/virtual-bench';
import { describe, expect, it } from 'vitest';
import { scriptedLink } from './scripted.js';
import { bridgeWith, latches, linkTo, selects } from './wired.js';

const upTo = (count) => Array.from({ length: count }, (_, i) => i);

describe('ADAR1000', () => {
  const settings = { selects: [10], mode: 'receive', readBack: false };

  it('starts up and steers to 45°, byte for byte', async () => {
    const { bridge, words } = await bridgeWith([], selects(10));
    await (
      await connectAdar1000(bridge, { ...settings, inputs: [1] })
    ).apply([{ phase: 16, attenuation: 0 }]);
    expect(words.join(', ')).toBe(
      '00 38 60, 04 01 02, 04 00 55, 00 34 08, 00 35 16, ' +
        '00 14 36, 00 15 35, 00 10 FF, 00 28 01, 00 2E 47, 00 31 B0',
    );
  });

  it('sets amplifier bias before it transmits, on channel 4 of chip 2', async () => {
    const { bridge, words } = await bridgeWith([], selects(10));
    const registers = [
      [0x31, 0x52],
      [0x2c, 0x85],
    ];
    const board = await connectAdar1000(bridge, { ...settings, mode: 'transmit', inputs: [12], registers });
    await board.apply([{ phase: 96, attenuation: 0 }]);
    expect(words.join(', ')).toBe(
      '40 49 85, 40 2C 85, 40 30 40, 40 38 20, 40 38 60, 44 01 02, 44 00 55, 40 36 2D, 40 37 06, ' +
        '40 26 01, 40 27 1D, 40 1F FF, 40 28 02, 40 2F 0F, 40 31 52',
    );
  });

  it.each(['receive', 'transmit'])('reaches every phase, on eight chips, to %s', async (mode) => {
    const chips = [virtualAdar1000s(10), virtualAdar1000s(9)];
    const { bridge } = await bridgeWith(chips, selects(10, 9));
    const board = await connectAdar1000(bridge, {
      selects: [10, 9],
      mode,
      inputs: upTo(32).map((i) => 32 - i),
    });
    for (const first of [0, 32, 64, 96]) {
      await board.apply(upTo(32).map((i) => ({ phase: first + i, attenuation: 4 * i })));
      const states = chips.flatMap((chip) => chip.states(mode)).reverse();
      states.forEach(({ phaseDeg, attenuationDb }, i) => {
        // The maker's table is itself up to 3.12° from the ideal I and Q.
        expect(Math.abs(wrapDeg(phaseDeg - 2.8125 * (first + i)))).toBeLessThan(3.2);
        expect(attenuationDb).toBe(i / 2);
      });
    }
  });

  it('names a chip that is missing', async () => {
    const { bridge } = await bridgeWith([virtualAdar1000s(10, 2)], selects(10));
    await expect(connectAdar1000(bridge, { ...settings, readBack: true, inputs: [1, 5, 9] })).rejects.toThrow(
      'no ADAR1000 with address 2 on select pin 10',
    );
  });

  it('sends nothing if any code is out of range', async () => {
    const { bridge, words } = await bridgeWith([], selects(10));
    const board = await connectAdar1000(bridge, { ...settings, inputs: [1] });
    await expect(board.apply([{ phase: 128, attenuation: 0 }])).rejects.toThrow('128 is not a 7-bit code');
    expect(words).toEqual([]);
  });
});

describe('shift-register parts', () => {
  it.each([
    [
      { part: 'pe44820' },
      [64, 0, 0, 146],
      ['0000001010000', '0000000001000', '0000000000100', '0100100101100'],
    ],
    [{ part: 'pe43711' }, [73], ['92']],
    [{ part: 'hmc1119' }, [73], ['49']],
    [{ part: 'adrf5720' }, [21], ['15']],
    [{ part: 'maps-010164' }, [1, 33], ['100001000001']],
    [{ part: 'custom', word: '!D5 !D4 !D3 !D2 !D1 !D0', step: 0.5 }, [21], ['101010']],
  ])('golden bits of %o', async (part, codes, expected) => {
    const { bridge, words } = await bridgeWith([], latches(9));
    await shiftRegisterBank(bridge, { ...part, latches: [9] }, codes.length).set(codes);
    expect(words).toEqual(expected);
  });

  it.each([
    ['pe44820', 'pe44820', 3, 256, 1.40625],
    ['maps-010166', 'maps', 3, 64, -5.625],
    ['pe43711', 'pe43711', 1, 128, 0.25],
    ['hmc1119', 'hmc1119', 1, 128, 0.25],
    ['adrf5720', 'adrf5720', 1, 64, 0.5],
  ])(
    'sets every state of the %s, on two latches of one bus',
    async (part, virtual, perLatch, states, step) => {
      const chips = [8, 9].map((latch) => virtualShiftRegisters(virtual, latch, perLatch));
      const { bridge } = await bridgeWith(chips, latches(8, 9));
      const bank = shiftRegisterBank(bridge, { part, latches: [8, 9] }, 2 * perLatch);
      for (const state of upTo(states)) {
        const codes = upTo(2 * perLatch).map((i) => (state + 11 * i) % states);
        await bank.set(codes);
        expect(chips.flatMap((chip) => chip.values())).toEqual(codes.map((code) => code * step + 0));
      }
    },
  );

  it.each([
    ['!D2 !D1 !D0', ['010', '111'], [2.5, 0]],
    ['1 D0 D1 A0', ['1101', '1010', '0111'], [1, 0.5]],
  ])('has a stand-in for the word %s', async (word, sent, expected) => {
    const chips = virtualWordRegisters({ word, step: 0.5 }, 9, 2);
    const { bridge } = await bridgeWith([chips], latches(9));
    for (const bits of word.includes('A') ? sent : [sent.toReversed().join('')])
      await bridge.shift({ pin: 9, spiMode: 0, isLatched: true }, bits);
    expect(chips.values()).toEqual(expected);
  });

  it('keeps its states while the bridge restarts and is connected again', async () => {
    const chips = [virtualShiftRegisters('maps', 8), virtualShiftRegisters('hmc1119', 9)];
    const { bridge, board } = await bridgeWith(chips, latches(8, 9));
    await shiftRegisterBank(bridge, { part: 'maps-010164', latches: [8] }, 1).set([5]);
    await shiftRegisterBank(bridge, { part: 'hmc1119', latches: [9] }, 1).set([42]);
    board.reset();
    await expect(bridge.confirm()).rejects.toBeInstanceOf(LinkError);
    await connectBridge(linkTo(board.device), { pins: latches(8, 9) });
    expect(chips.flatMap((chip) => chip.values())).toEqual([-28.125, 10.5]);
  });

  it.each([
    [{ part: 'maps-010164', latches: [2] }, 171, 'up to 1024 bits, not 1026'],
    [{ part: 'pe43711', latches: [2, 3] }, 4, 'at most 1 PE43711'],
    [{ part: 'pe44820', latches: [2] }, 17, 'at most 16 PE44820'],
    [{ part: 'maps-010164', latches: [2, 3] }, 5, 'shared equally'],
    [{ part: 'custom', latches: [2] }, 1, 'its word and its step'],
    [{ part: 'hmc1119', latches: [2], word: 'D2 D0' }, 1, 'skips one of its D bits'],
    [{ part: 'hmc1119', latches: [2], word: 'D1,D0' }, 1, 'should list its bits'],
  ])('refuses %o for %i channels', (settings, channels, message) => {
    expect(() => partOf(settings, channels)).toThrow(message);
  });
});

describe('Mini-Circuits attenuators', () => {
  it.each([
    [
      'RCDAT-6000-90',
      [51],
      [
        [':SETATT=12.75', '1'],
        [':ATT?', '12.75'],
      ],
    ],
    [
      'RC4DAT-6G-95',
      [0, 51],
      [
        ['CHAN:1:SETATT:0', '1'],
        ['CHAN:1:ATT?', '0.0'],
        ['CHAN:2:SETATT:12.75', '1'],
        ['CHAN:2:ATT?', '12.75'],
      ],
    ],
  ])('golden bytes of the %s', async (model, codes, dialogue) => {
    const script = [[':MN?', `\r\nMN=${model}`], ...dialogue].map((pair) =>
      pair.map((text) => `${text}\r\n`),
    );
    const { link, expectFinished } = scriptedLink(script);
    await (await connectMiniCircuits([link], { model })).set(codes);
    expectFinished();
  });

  it('runs the channels through several units', async () => {
    const units = [0, 1].map(() => virtualMiniCircuits('RC4DAT-6G-95'));
    const bank = await connectMiniCircuits(
      units.map(({ device }) => linkTo(device)),
      { model: 'RC4DAT-6G-95' },
    );
    await bank.set([0, 1, 2, 3, 4, 255]);
    expect(units.flatMap(({ values }) => values())).toEqual([0, 0.25, 0.5, 0.75, 1, 63.75, 95, 95]);
  });

  it('notices a setting that has changed since', async () => {
    const { device } = virtualMiniCircuits('RCDAT-6000-90');
    const connect = () => connectMiniCircuits([linkTo(device)], { model: 'RCDAT-6000-90' });
    const bank = await connect();
    await bank.set([8]);
    await bank.confirm();
    await (await connect()).set([40]);
    await expect(bank.confirm()).rejects.toThrow('was set to 2 dB but has "10.00"');
  });

  it('notices another model, and a step that the unit lacks', async () => {
    const connect = (model) =>
      connectMiniCircuits([linkTo(virtualMiniCircuits('RCDAT-30G-30', 0.5).device)], { model });
    await expect(connect('RCDAT-6000-90')).rejects.toThrow('says it is "RCDAT-30G-30"');
    await expect((await connect('RCDAT-30G-30')).set([1])).rejects.toThrow('but has "0.50"');
  });
});

it('spreads the codes over one turn of a phase curve, or over all of a shorter one', () => {
  expect(curveStates({ volts: [0, 10], degrees: [20, -500], bits: 6 }).stepDeg).toBe(-5.625);
  expect(curveStates({ volts: [0, 10], degrees: [20, 146], bits: 6 }).stepDeg).toBe(2);
  expect(() => curveStates({ volts: [0, 5, 10], degrees: [0, 170, -170], bits: 6 })).toThrow(
    'which -170 does not',
  );
});

it('asks for delay lines only when they change', async () => {
  const asked = [];
  const bank = manualBank(async (message) => void asked.push(message), 45);
  for (const codes of [
    [0, 2],
    [0, 2],
    [1, 2],
  ])
    await bank.set(codes);
  expect(asked).toHaveLength(2);
  expect(asked[0]).toContain('channel 2: 90.0°, which is a delay of 270.0°');
});
