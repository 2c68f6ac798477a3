import { connectAdar1000 } from '@beambench/instruments';
import { virtualAdar1000s } from '@beambench/virtual-bench';
import { describe, expect, it, vi } from 'vitest';
import { bridgeWith, selects } from './wired.js';

// By the maker's −4.8 V at full scale.
const [ON, OFF] = [0x55, 0xaa];
const [ON_VOLTS, OFF_VOLTS] = [-1.6, -3.2];
const ON_VALUES = [0x29, 0x2a, 0x2b, 0x2c].map((register) => [register, ON]);
const BIAS = [...ON_VALUES, ...[0x46, 0x47, 0x48, 0x49].map((register) => [register, OFF])];
const TRANSMIT = { selects: [10], inputs: [1, 2, 5], mode: 'transmit', registers: BIAS };
const BEAM = [0, 8, 16].map((attenuation) => ({ phase: 16, attenuation }));

async function rig() {
  const chips = virtualAdar1000s(10, 4, { hasSwitch: true });
  const { bridge, words } = await bridgeWith([chips], selects(10));
  const person = { prompt: vi.fn(async () => undefined), warn: vi.fn() };
  const connect = (changes, over = bridge) => connectAdar1000(over, { ...TRANSMIT, ...changes }, person);
  /** As another program would. */
  async function poke(chip, writes) {
    for (const [register, value] of writes) {
      const word = (chip << 21) | (register << 8) | value;
      await bridge.shift({ pin: 10, spiMode: 0 }, word.toString(2).padStart(24, '0'));
    }
  }
  async function steer(changes) {
    const board = await connect(changes);
    await board.apply(BEAM);
    board.hold();
    await board.release();
  }
  /** Of a chip's first amplifier. */
  const gate = (chip = 0) =>
    chips.gateHistory[chip]
      .map(([volts]) => Number(volts.toFixed(2)))
      .filter((volts, i, all) => volts !== all[i - 1]);
  const live = (mode = 'transmit') =>
    chips.states(mode).flatMap(({ attenuationDb }, i) => (attenuationDb < Infinity ? i + 1 : []));
  return { chips, bridge, words, person, connect, poke, steer, gate, live };
}

describe('power-up', () => {
  it('pinches the gates off, asks, and only then transmits, through the T/R switch', async () => {
    const { person, steer, gate, live } = await rig();
    let whenAsked;
    person.prompt.mockImplementation(async () => void (whenAsked = [gate(0), gate(1), live()]));
    await steer();
    expect(whenAsked).toEqual([[0, OFF_VOLTS], [0, OFF_VOLTS], []]);
    expect(gate()).toEqual([0, OFF_VOLTS, ON_VOLTS]);
    expect(live()).toEqual([1, 2, 5]);
    await steer();
    expect(person.prompt).toHaveBeenCalledTimes(1);
  });

  it('stays off with nobody to ask', async () => {
    const { bridge, gate, live } = await rig();
    await expect((await connectAdar1000(bridge, TRANSMIT)).apply(BEAM)).rejects.toThrow('powerUp: automatic');
    expect([gate(), live()]).toEqual([[0, OFF_VOLTS], []]);
  });

  it.each([{ powerUp: 'automatic' }, { registers: [] }, { mode: 'receive' }, { readBack: false }])(
    'asks nothing with %o',
    async (changes) => {
      const { person, steer, live } = await rig();
      await steer(changes);
      expect(person.prompt).not.toHaveBeenCalled();
      expect(live(changes.mode)).toEqual([1, 2, 5]);
    },
  );

  it('does not transmit if a gate register fails to take its value', async () => {
    const { bridge, connect, live } = await rig();
    const write = (0x029 << 8) | ON;
    const shift = (how, bits) =>
      bridge.shift(how, parseInt(bits, 2) === write ? `${bits.slice(0, -1)}0` : bits);
    await expect((await connect({}, { ...bridge, shift })).apply(BEAM)).rejects.toThrow(
      'wrote 0x55 to register 0x029 of the ADAR1000 with address 0 on select pin 10, which reads 0x54',
    );
    expect(live()).toEqual([]);
  });

  it('warns of gates that have no off value or no on value', async () => {
    const { person, connect } = await rig();
    await connect();
    await connect({ registers: [[0x29, ON]] });
    expect(person.warn.mock.calls.flat()).toEqual([
      expect.stringContaining('no off value for 0x046,'),
      expect.stringContaining('no on value for 0x02A,'),
    ]);
  });
});

describe('a live board', () => {
  it.each([true, false])(
    'keeps its gates through a visit and a second beam (readBack %s)',
    async (readBack) => {
      const { chips, connect, steer, live } = await rig();
      await steer({ readBack });
      const before = structuredClone([chips.gateHistory, chips.states('transmit')]);
      await (await connect({ readBack })).release();
      await steer({ readBack });
      expect([chips.gateHistory, chips.states('transmit')]).toEqual(before);
      expect(live()).toEqual([1, 2, 5]);
    },
  );

  it("keeps a neighbour's bias, its enables and the beam that it has not yet loaded", async () => {
    const { chips, poke, steer, gate } = await rig();
    // prettier-ignore
    await poke(3, [[0x29, ON], [0x38, 0x60], [0x2e, 0x7f], [0x31, 0xb0], [0x10, 0xff], [0x28, 1], [0x10, 0xf0]]);
    await steer({ mode: 'receive' });
    expect(gate(3)).toEqual([0, ON_VOLTS]);
    expect(chips.states()[12].attenuationDb).toBe(0);
  });

  it('keeps the bias and the switch polarity that another program gave it', async () => {
    const { words, poke, steer, gate, live } = await rig();
    // Its off values are still 0 V, and it follows the enables.
    // prettier-ignore
    await poke(0, [...ON_VALUES, [0x2f, 0x7f], [0x31, 0x52], [0x30, 0x40], [0x38, 0x60]]);
    await steer({ mode: 'receive', registers: undefined });
    expect(gate()).toEqual([0, ON_VOLTS]);
    expect(words).toContain('00 31 30');
    expect([live(), live('receive')]).toEqual([[], [1, 2, 5]]);
  });

  it('is refused if its bias comes from its memory, and none is stated', async () => {
    const { poke, steer } = await rig();
    await poke(0, [[0x52, 0x08]]);
    await expect(steer({ registers: [] })).rejects.toThrow('takes its gate bias from its memory');
  });
});

describe('release', () => {
  it('switches off a transmitter that the job switched on', async () => {
    const { connect, gate, live } = await rig();
    const board = await connect();
    await board.apply(BEAM);
    await board.release();
    expect([gate(), live()]).toEqual([[0, OFF_VOLTS, ON_VOLTS, OFF_VOLTS], []]);
  });

  it('leaves on the channels that were found on, and no others', async () => {
    const { connect, steer, live } = await rig();
    await steer();
    const board = await connect({ inputs: [1, 2, 3, 5, 9] });
    await board.apply([...BEAM, ...BEAM].slice(1));
    await board.release();
    expect(live()).toEqual([1, 2, 5]);
  });
});

describe('the safe state', () => {
  it.each([{}, { readBack: false }, { mode: 'receive' }])(
    'is reached on a fresh connection with %o, and left at the next beam',
    async (changes) => {
      const { connect, steer, gate, live } = await rig();
      await steer();
      await (await connect(changes)).makeSafe();
      expect([gate(1), live()]).toEqual([[0, OFF_VOLTS, ON_VOLTS, OFF_VOLTS], []]);
      await steer();
      expect(live()).toEqual([1, 2, 5]);
    },
  );

  it('never lets a gate without an off value fall to 0 V', async () => {
    const { connect, steer, gate, live } = await rig();
    const changes = { registers: [...ON_VALUES, [0x30, 0x40]] };
    await steer(changes);
    await (await connect(changes)).makeSafe();
    expect([gate(), live()]).toEqual([[0, ON_VOLTS], []]);
  });

  it('takes a chip from the TR pin, and pinches off its LNA', async () => {
    const { chips, connect, steer, live } = await rig();
    // prettier-ignore
    const changes = { mode: 'receive', registers: [...BIAS, [0x2d, 0], [0x4a, OFF], [0x30, 0x10], [0x31, 0x94]] };
    await steer(changes);
    await (await connect(changes)).makeSafe();
    expect(chips.gateHistory[0].at(-1)).toEqual(new Array(5).fill(expect.closeTo(OFF_VOLTS, 9)));
    expect(live('receive')).toEqual([]);
  });

  it('is reached though no chip can be read any longer', async () => {
    const { bridge, connect, gate, live } = await rig();
    let isCut = false;
    const shift = async (how, bits) => (await bridge.shift(how, bits)).replace(/0/g, isCut ? '1' : '0');
    const board = await connect({}, { ...bridge, shift });
    await board.apply(BEAM);
    isCut = true;
    await expect(board.makeSafe()).rejects.toThrow('finds no ADAR1000 with address 0');
    expect([gate(1).at(-1), live()]).toEqual([OFF_VOLTS, []]);
  });
});

it('sees a chip that was reset in mid-run, and gives its gates their bias again', async () => {
  const { chips, connect, gate, live } = await rig();
  const board = await connect();
  await board.apply(BEAM);
  board.hold();
  await board.confirm();
  chips.reset(1);
  await expect(board.confirm()).rejects.toThrow('address 1 on select pin 10 has been reset');
  await board.release();
  expect([gate(1).slice(-2), live()]).toEqual([[0, OFF_VOLTS], []]);
});

it('has a stand-in whose soft reset at address 0 bares the gates of every chip', async () => {
  const { poke, steer, gate } = await rig();
  await steer();
  await poke(0, [[0x000, 0x81]]);
  expect(gate(1).slice(-2)).toEqual([ON_VOLTS, 0]);
});
