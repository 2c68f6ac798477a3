import { connectBridge } from '@beambench/instruments';
import { seededRandom } from '@beambench/kernel';
import { virtualAd5504 } from '@beambench/virtual-bench';
import { expect, it } from 'vitest';
import { hex, scriptedLink } from './scripted.js';
import { bridgeWith, latches, linkTo, selects } from './wired.js';

// The CRCs are from Python's binascii.crc_hqx.
const HELLO = hex('C0 00 00 00 12 34 01 FA 63 C0');
const WELCOME = 'C0 02 00 00 12 34 80 01 14 42 87 C0';

it('frames each command, and skips noise, its own echo and an earlier reply', async () => {
  const { link, expectFinished } = scriptedLink([
    [HELLO, Buffer.concat([hex('00 FF'), HELLO, hex(WELCOME)])],
    [hex('C0 02 00 01 12 34 03 0A 01 FB 43 C0'), hex('C0 00 00 01 12 34 80 0D 7E C0')],
    [
      hex('C0 06 00 02 12 34 04 0A 00 00 10 15 55 7F 14 C0'),
      hex(`${WELCOME} C0 02 00 02 12 34 80 DB DC DB DD C4 01 C0`),
    ],
    [hex('C0 05 00 03 12 34 05 60 00 40 98 00 8C 2E C0'), hex('C0 00 00 03 12 34 80 E0 16 C0')],
  ]);
  const bridge = await connectBridge(link, { pins: selects(10), bootId: 0x1234 });
  expect(bridge.identity).toBe('beambench bridge 1 on an Uno or Nano');
  expect(await bridge.shift({ pin: 10, spiMode: 0 }, '0001010101010101')).toBe('1100000011011011');
  await bridge.i2c(0x60, [0x40, 0x98, 0]);
  expectFinished();
});

it('refuses another version of the protocol', async () => {
  const { link } = scriptedLink([[HELLO, hex('C0 02 00 00 12 34 80 02 14 17 D4 C0')]]);
  await expect(connectBridge(link, { pins: [], bootId: 0x1234 })).rejects.toThrow('protocol 2, not 1');
});

it('carries out each request once, through lost, doubled, split and damaged frames', async () => {
  const random = seededRandom(3);
  let faults = 0;
  // Never three in a row, so that five tries always get through.
  const spoil = (bytes) => {
    if (faults >= 2 || random.uniform() < 0.8) return [bytes];
    faults++;
    const at = random.below(bytes.length);
    const damaged = Buffer.from(bytes.map((byte, i) => (i === at ? byte ^ (1 << random.below(8)) : byte)));
    return [[], [bytes, bytes], [bytes.subarray(0, at), bytes.subarray(at)], [damaged]][random.below(4)];
  };
  let pulses = 0;
  let wasHigh = false;
  const counter = {
    sense: ({ pins }) => {
      if (pins.get(9) && !wasHigh) pulses++;
      wasHigh = pins.get(9);
    },
  };
  const { bridge } = await bridgeWith([counter], latches(9), {
    toDevice: spoil,
    toHost: spoil,
    timeoutMs: 25,
  });
  for (let sent = 1; sent <= 300; sent++) {
    faults = 0;
    await bridge.shift({ pin: 9, spiMode: 0, isLatched: true }, '1');
    expect(pulses).toBe(sent);
  }
});

it('lets drivers share it without waiting for each other', async () => {
  const dac = virtualAd5504({ select: 10, rangeVolts: 30, codes: [1, 2, 3, 4] });
  const { bridge } = await bridgeWith([dac], selects(10));
  const reads = ['1001', '1010', '1011'].map((head) =>
    bridge.shift({ pin: 10, spiMode: 0 }, head.padEnd(16, '0')),
  );
  expect((await Promise.all(reads)).map((bits) => parseInt(bits, 2))).toEqual([1, 2, 3]);
});

it('explains what it cannot do', async () => {
  await expect(bridgeWith([], selects(13))).rejects.toThrow('cannot use pin 13');
  await expect(bridgeWith([], [...selects(9), ...latches(9)])).rejects.toThrow('pin 9 is given to both');
  await expect((await bridgeWith([], [])).bridge.i2c(0x61, [0])).rejects.toThrow(
    'no chip at I2C address 0x61',
  );
  const silent = linkTo((connection) => connection.resume());
  await expect(connectBridge(silent, { pins: [], timeoutMs: 20 })).rejects.toThrow(
    'does not answer as a bridge',
  );
  await silent.close();
  await expect(connectBridge(silent, { pins: [] })).rejects.toThrow('dropped the connection');
});
