import {
  connectEmCenter,
  connectGrbl,
  connectRotctld,
  manualPositioner,
  openLink,
} from '@beambench/instruments';
import { serveDevice, virtualEmCenter, virtualGrbl, virtualRotator } from '@beambench/virtual-bench';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { scriptedLink } from './scripted.js';

async function linkTo({ device }) {
  const { address, close } = await serveDevice(device);
  onTestFinished(close);
  return openLink(address, { name: 'the table', timeoutMs: 30_000 });
}

describe('GRBL', () => {
  const at = (state, x) => ['?', `<${state}|MPos:${x},0.000,0.000|FS:0.0,0>\r\n`];
  const ok = (line, ...lines) => [`${line}\n`, [...lines, 'ok', ''].join('\r\n')];
  const twice = (exchange) => [exchange, exchange];
  const hello = [at('Idle', '0.000'), ...twice(ok('$I', '[VER:1.1h.20190825:]', '[OPT:V,15,128]'))];
  const offsets = twice(ok('$#', '[G54:-100.000,0.000,0.000]', '[G92:0.000,0.000,0.000]'));
  const modes = (feed) => ok('$G', `[GC:G0 G54 G17 G21 G90 G94 M5 M9 T0 F${feed} S0]`);
  const start = [...hello, ok('G21 G90 G94 G54 F77'), ...offsets, modes(77)];
  const settings = { zero: 'trust', pollMs: 0 };

  it('moves in work coordinates, and has arrived only when idle', async () => {
    const looks = [at('Run', '-55.000'), at('Run', '-55.000'), at('Idle', '-55.000')];
    const { link, expectFinished } = scriptedLink([...start, ok('G21 G90 G0 X45'), ...looks, modes(77)]);
    const positioner = await connectGrbl(link, settings);
    expect(positioner.identity).toBe('Grbl 1.1h.20190825');
    expect(await positioner.moveTo(45)).toBe(45);
    await positioner.release();
    expectFinished();
  });

  it.each([
    [[['G21 G90 G0 X45\n', 'error:15\r\n']], 'beyond its own travel'],
    [[ok('G21 G90 G0 X45'), at('Alarm', '3.000')], 'reported "<Alarm'],
  ])('is held when a move goes wrong (%#)', async (exchanges, message) => {
    const { link, expectFinished } = scriptedLink([...start, ...exchanges, ['!']]);
    const positioner = await connectGrbl(link, settings);
    await expect(positioner.moveTo(45)).rejects.toThrow(message);
    await positioner.release();
    expectFinished();
  });

  it.each([
    ['home', [ok('$H'), ok('G21 G90 G94 G54 F77')]],
    ['ask', [ok('G21 G90 G94 G54 F77'), ok('G92 X0')]],
  ])('finds its zero with zero: %s', async (zero, zeroing) => {
    const move = [modes(77), ok('G21 G90 G0 X0'), ...twice(at('Idle', '-100.000')), modes(77)];
    const { link, expectFinished } = scriptedLink([...hello, ...zeroing, ...offsets, ...move]);
    await (await connectGrbl(link, { zero, pollMs: 0 }, async () => undefined)).moveTo(0);
    expectFinished();
  });

  it('is asked again while it boots', async () => {
    const { link } = scriptedLink([['?'], ['?', "\r\nGrbl 1.1h ['$' for help]\r\n"], ...hello], 30_000);
    expect((await connectGrbl(link, settings)).identity).toContain('1.1h');
  });

  it('is homed before its first move, and not on connecting', async () => {
    const table = virtualGrbl(1e4, -170);
    const positioner = await connectGrbl(await linkTo(table), { zero: 'home', pollMs: 1 });
    expect(table.azimuthDeg()).toBe(0);
    expect([await positioner.moveTo(30), table.azimuthDeg()]).toEqual([30, 30]);
  });

  it('makes no move once a restart has cost it its zero', async () => {
    const table = virtualGrbl(1e4);
    const prompt = vi.fn(async () => undefined);
    const positioner = await connectGrbl(await linkTo(table), { zero: 'ask', pollMs: 1 }, prompt);
    await positioner.moveTo(80);
    expect(prompt.mock.calls.map(([message]) => message)).toEqual(['Turn the table to its 0° mark']);
    table.restart();
    await expect(positioner.moveTo(90)).rejects.toThrow('seems to have restarted');
    expect(table.azimuthDeg()).toBe(80);
  });

  it('drops the move that a killed program left running', async () => {
    const table = virtualGrbl(0.01);
    await (await linkTo(table)).ask('G0 X90\n', (received) => received.includes('ok') || undefined);
    await connectGrbl(await linkTo(table), settings);
    const stoppedDeg = table.azimuthDeg();
    await new Promise((resolve) => setTimeout(resolve, 5));
    expect(table.azimuthDeg()).toBe(stoppedDeg);
  });
});

describe('an EMCenter', () => {
  const at = (angle) => ['2ACP?\n', `${angle} DEGREES\n`];
  const start = [at('10.0'), ['2AST\n', 'OK\n'], at('10.0'), at('10.0')];
  const settings = { slot: 2, axis: 'A', pollMs: 0 };

  it('seeks in the right direction, whatever one garbled reply says', async () => {
    const { link, expectFinished } = scriptedLink([
      ...start,
      ...[...['10.0', '10.0'].map(at), ['2ASKP 90\n', 'OK\n'], ...['50.0', '90.0', '90.0'].map(at)],
      ...[...['10.0', '90.0', '90.0'].map(at), ['2ASKN 45.5\n', 'OK\n'], ...['45.5', '45.5'].map(at)],
    ]);
    const positioner = await connectEmCenter(link, settings);
    expect([await positioner.moveTo(90), await positioner.moveTo(45.5)]).toEqual([90, 45.5]);
    expectFinished();
  });

  it('has its refusal explained, and is stopped', async () => {
    const { link, expectFinished } = scriptedLink([
      ...start,
      at('10.0'),
      at('10.0'),
      ['2ASKP 400\n', 'ERROR 2\n'],
      ['2AST\n'],
    ]);
    const positioner = await connectEmCenter(link, settings);
    await expect(positioner.moveTo(400)).rejects.toThrow('above its own limit');
    await positioner.release();
    expectFinished();
  });

  it('is not found in the wrong slot', async () => {
    await expect(connectEmCenter(await linkTo(virtualEmCenter(1e4, '3B')), settings)).rejects.toThrow(
      'check the slot and the axis',
    );
  });
});

it.each([
  ['rotctld', virtualRotator, 'P 90 0', connectRotctld],
  ['GRBL', virtualGrbl, 'G0 X90', (link) => connectGrbl(link, { zero: 'ask', pollMs: 1 })],
  ['an EMCenter', virtualEmCenter, '2ASKP 90', (link) => connectEmCenter(link, { slot: 2, axis: 'A' })],
])('stops %s in a move that another program began', async (_, virtual, move, connect) => {
  const table = virtual(0.01);
  await (await linkTo(table)).ask(`${move}\n`, (received) => received.includes('\n') || undefined);
  await (await connect(await linkTo(table))).stop();
  await vi.waitUntil(async () => {
    const beforeDeg = table.azimuthDeg();
    await new Promise((resolve) => setTimeout(resolve, 5));
    return table.azimuthDeg() === beforeDeg;
  }, 30_000);
});

it("asks a person for each new angle, on the table's own scale and within its limits", async () => {
  const asked = [];
  const positioner = manualPositioner(async (message) => void asked.push(message), {
    broadsideDeg: 90.2,
    maxDeg: 90.3,
  });
  for (const thetaDeg of [0.1, 0.1, -30]) expect(await positioner.moveTo(thetaDeg)).toBe(thetaDeg);
  await expect(positioner.moveTo(1)).rejects.toThrow(
    'from any angle to 90.3°, and 91.2° (1° from its broadside at 90.2°) is outside that',
  );
  expect(asked).toEqual(['Turn the table to 90.3°', 'Turn the table to 60.2°']);
});
