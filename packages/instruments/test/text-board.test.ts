import { connectTextBoard } from '@beambench/instruments';
import { expect, it } from 'vitest';
import { scriptedLink } from './scripted.js';
import { linkTo } from './wired.js';

const BOARD = {
  channels: 1,
  phase: { command: 'PH {channel} {code}', bits: 6, stepDeg: 5.625 },
  reply: 'OK',
};

async function expectBytes(settings, codes, script) {
  const { link, expectFinished } = scriptedLink(script);
  await (await connectTextBoard(link, { ...BOARD, ...settings })).apply(codes);
  expectFinished();
}

it('sets each channel, then latches', async () => {
  const attenuation = { command: 'AT{channel:02d}={db:.2f}', bits: 6, stepDb: 0.5 };
  await expectBytes(
    { channels: 2, firstChannel: 0, attenuation, latch: 'GO', lineEnd: '\r\n' },
    [
      { phase: 17, attenuation: 0 },
      { phase: 63, attenuation: 21 },
    ],
    ['PH 0 17', 'AT00=0.00', 'PH 1 63', 'AT01=10.50', 'GO'].map((command) => [`${command}\r\n`, 'OK\r\n']),
  );
});

it.each([
  [
    { phase: { ...BOARD.phase, command: '{code:02X} {code:08b} {deg}' }, reply: null },
    ['0B 00001011 61.875\n'],
  ],
  [{ echo: true, reply: 'set {channel}' }, ['PH 1 11\n', 'PH 1 11\r\nset 1\r']],
])('speaks other dialects (%#)', (settings, exchange) =>
  expectBytes(settings, [{ phase: 11, attenuation: 0 }], [exchange]),
);

it('stops at the first wrong answer', async () => {
  await expect(expectBytes({}, [{ phase: 1, attenuation: 0 }], [['PH 1 1\n', 'ERR 3\n']])).rejects.toThrow(
    'answered "PH 1 1" with "ERR 3", not "OK"',
  );
});

it('sends nothing if any code is out of range', async () => {
  const { link, expectFinished } = scriptedLink([]);
  const board = await connectTextBoard(link, { ...BOARD, channels: 2 });
  await expect(
    board.apply([
      { phase: 1, attenuation: 0 },
      { phase: 64, attenuation: 0 },
    ]),
  ).rejects.toThrow('64 is not a 6-bit code');
  expectFinished();
});

it.each([
  ['PH {code}', 'which {channel}'],
  ['PH {channel}', 'which {code}'],
  ['PH {channel} {cod}', 'uses {cod}'],
  ['PH {channel} {code:q}', 'format'],
])('refuses the template %s', async (command, message) => {
  await expect(
    connectTextBoard(scriptedLink([]).link, { ...BOARD, channels: 2, phase: { ...BOARD.phase, command } }),
  ).rejects.toThrow(message);
});

it('notices a restart by its banner, but not the one from opening the port', async () => {
  let port;
  const link = linkTo((connection) => (port = connection.on('data', () => port.write('OK\n'))));
  const restart = () => new Promise((resolve) => port.write('Board v2\n', () => setImmediate(resolve)));
  const board = await connectTextBoard(link, { ...BOARD, banner: 'Board v2' });
  await restart();
  await board.apply([{ phase: 1, attenuation: 0 }]);
  await board.confirm();
  await restart();
  await expect(board.confirm()).rejects.toThrow('has restarted');
});

it('refuses a format that rounds two states into one', async () => {
  const attenuation = { command: 'AT {db:d}', bits: 6, stepDb: 0.5 };
  await expect(connectTextBoard(scriptedLink([]).link, { ...BOARD, attenuation })).rejects.toThrow(
    'is the same for codes 1 and 2',
  );
});
