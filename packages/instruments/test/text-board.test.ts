import { connectTextBoard } from '@beambench/instruments';
import { virtualTextBoard } from '@beambench/virtual-bench';
import { describe, expect, it } from 'vitest';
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

it('sends the first beam again if the board was still starting', async () => {
  const settings = { ...BOARD, channels: 2, reply: null, echo: true, banner: 'Board v2' };
  const board = virtualTextBoard(settings);
  let lines = 0;
  const toDevice = (bytes) => {
    if (++lines === 2) board.restart();
    return [bytes];
  };
  const driver = await connectTextBoard(linkTo(board.device, { toDevice }), settings);
  await driver.apply([8, 16].map((phase) => ({ phase, attenuation: 0 })));
  await driver.confirm();
  expect(board.phasesDeg()).toEqual([45, 90]);
});

it('fails a later beam during which the board restarts', async () => {
  const settings = { ...BOARD, banner: 'Board v2' };
  const board = virtualTextBoard(settings);
  const driver = await connectTextBoard(linkTo(board.device), settings);
  await driver.apply([{ phase: 8, attenuation: 0 }]);
  board.restart();
  await expect(driver.apply([{ phase: 9, attenuation: 0 }])).rejects.toThrow('has restarted');
});

describe('its stand-in', () => {
  it.each([
    [{ phase: { command: '{channel}{code}', bits: 6, stepDeg: 5.625 } }, '216\n', [0, 90], 'OK'],
    [
      { phase: { command: 'p({channel})={deg:.1f}', bits: 6, stepDeg: -5.625 } },
      'p(1)=16.9\n',
      [-16.875, 0],
      'OK',
    ],
    [
      {
        phase: { command: '{channel:02X}{code:06b}', bits: 6, stepDeg: 1 },
        firstChannel: 10,
        reply: '{code:03d}',
      },
      '0B000101\n',
      [0, 5],
      '005',
    ],
    [{ echo: true, lineEnd: '\r' }, 'PH 1 8\r', [45, 0], 'PH 1 8\r\nOK'],
    [{ latch: 'GO' }, 'PH 1 8\nGO\nPH 2 8\n', [45, 0], 'OK\r\nOK\r\nOK'],
    [{}, 'PH 3 8\nPH 1 64\nph 1 1\n', [0, 0], 'ERR\r\nERR\r\nERR'],
  ])('reads the dialect that it is given (%#)', async (keys, sent, phasesDeg, answer) => {
    const board = virtualTextBoard({ ...BOARD, channels: 2, ...keys });
    const whole = (received) => (received.length >= answer.length + 2 ? received.toString() : undefined);
    expect(await linkTo(board.device).ask(sent, whole)).toBe(`${answer}\r\n`);
    expect(board.phasesDeg()).toEqual(phasesDeg);
  });
});

describe('its safe state', () => {
  const SETTINGS = { ...BOARD, channels: 2, enable: ['TX 1'], safe: ['PA {channel} 0', 'TX 0'] };
  const BEAM = [8, 16].map((phase) => ({ phase, attenuation: 0 }));

  function rig(settings = SETTINGS) {
    const board = virtualTextBoard(settings);
    const connect = (wire) => connectTextBoard(linkTo(board.device, wire), settings);
    return { board, connect };
  }

  it('enables after the first beam, and undoes that on release', async () => {
    const lines = ['PH 1 8', 'PH 2 16', 'TX 1', 'PH 1 8', 'PH 2 16', 'PA 1 0', 'PA 2 0', 'TX 0'];
    const { link, expectFinished } = scriptedLink(lines.map((line) => [`${line}\n`, 'OK\n']));
    const driver = await connectTextBoard(link, SETTINGS);
    await driver.apply(BEAM);
    await driver.apply(BEAM);
    await driver.release();
    expectFinished();
  });

  it('leaves a held board on, through a visit, until a fresh connection makes it safe', async () => {
    const { board, connect } = rig();
    const steering = await connect();
    await steering.apply(BEAM);
    steering.hold();
    await steering.release();
    await (await connect()).release();
    expect(board.isEnabled()).toBe(true);
    await (await connect()).makeSafe();
    expect(board.isEnabled()).toBe(false);
  });

  it('is reached though the board no longer answers, and says that it is not confirmed', async () => {
    const { board, connect } = rig();
    let isMute = false;
    const driver = await connect({ toHost: (bytes) => (isMute ? [] : [bytes]), timeoutMs: 20 });
    await driver.apply(BEAM);
    isMute = true;
    await expect(driver.apply(BEAM)).rejects.toThrow('did not answer');
    await expect(driver.makeSafe()).rejects.toThrow('did not answer "PA 1 0"');
    expect(board.isEnabled()).toBe(false);
  });
});
