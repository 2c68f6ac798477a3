import { connectGrbl, LinkError } from '@beambench/instruments';
import { virtualGrbl } from '@beambench/virtual-bench';
import { describe, expect, it, vi } from 'vitest';
import { scriptedLink } from './scripted.js';
import { linkTo } from './wired.js';

describe('on the wire', () => {
  const at = (state, x) => ['?', `<${state}|MPos:${x},0.000,0.000|FS:0.0,0>\r\n`];
  const ok = (line, ...lines) => [`${line}\n`, [...lines, 'ok', ''].join('\r\n')];
  const twice = (exchange) => [exchange, exchange];
  const hello = [
    at('Idle', '0.000'),
    ...twice(ok('$$', '$1=255', '$13=0')),
    ...twice(ok('$I', '[VER:1.1h.20190825:]', '[OPT:V,15,128]')),
  ];
  const offsets = twice(ok('$#', '[G54:-100.000,0.000,0.000]', '[G92:0.000,0.000,0.000]'));
  const modes = (feed) => ok('$G', `[GC:G0 G54 G17 G21 G90 G94 M5 M9 T0 F${feed} S0]`);
  const mark = ok('G21 G90 G94 G54 F77');
  const start = [...hello, ...twice(modes(0)), ok('$H'), mark, ...offsets, modes(77)];
  const settings = { zero: 'home', pollMs: 0 };

  it('moves in work coordinates, and has arrived only when idle', async () => {
    const looks = [at('Run', '-55.000'), at('Run', '-55.000'), at('Idle', '-55.000')];
    const move = [ok('G21 G90 G0 X45'), ...looks, modes(77)];
    const { link, expectFinished } = scriptedLink([...start, ...move, ok('F0')]);
    const positioner = await connectGrbl(link, settings);
    expect(positioner.identity).toBe('Grbl 1.1h.20190825');
    expect(await positioner.moveTo(45)).toBe(45);
    await positioner.release();
    expectFinished();
  });

  it.each([
    [[['G21 G90 G0 X45\n', 'error:15\r\n']], 'beyond its own travel'],
    [[ok('G21 G90 G0 X45'), at('Alarm', '3.000'), modes(77)], 'reported "<Alarm'],
  ])('is held when a move goes wrong (%#)', async (exchanges, message) => {
    const stop = [['!'], ['!'], at('Alarm', '3.000'), ['F0\n', 'error:9\r\n']];
    const { link, expectFinished } = scriptedLink([...start, ...exchanges, ...stop]);
    const positioner = await connectGrbl(link, settings);
    await expect(positioner.moveTo(45)).rejects.toThrow(message);
    await positioner.release();
    expectFinished();
  });

  it("stores a person's zero in G54", async () => {
    const zeroing = [...twice(modes(0)), mark, ok('G92.1'), ok('G10 L20 P1 X0'), ...offsets];
    const move = [modes(77), ok('G21 G90 G0 X0'), ...twice(at('Idle', '-100.000')), modes(77)];
    const { link, expectFinished } = scriptedLink([...hello, ...zeroing, ...move]);
    await (await connectGrbl(link, { zero: 'ask', pollMs: 0 }, async () => undefined)).moveTo(0);
    expectFinished();
  });

  it('is made safe though it forgets all that comes while it restarts after ALARM:9', async () => {
    const homing = [
      ...twice(modes(0)),
      ['$H\n', 'ALARM:9\r\n'],
      ['\x18'],
      ['\x18'],
      ['?'],
      at('Alarm', '0.000'),
    ];
    const positioner = await connectGrbl(scriptedLink([...hello, ...homing]).link, settings);
    await expect(positioner.moveTo(0)).rejects.toThrow('homing found no switch');
    await positioner.makeSafe();
  });

  it('is asked again while it boots', async () => {
    const { link } = scriptedLink([['?'], ['?', "\r\nGrbl 1.1h ['$' for help]\r\n"], ...hello], 30_000);
    expect((await connectGrbl(link, settings)).identity).toContain('1.1h');
  });
});

async function connect(table, settings, timeoutMs) {
  const [prompt, warnings] = [vi.fn(async () => undefined), []];
  settings.pollMs = 1;
  const positioner = await connectGrbl(linkTo(table.device, { timeoutMs }), settings, prompt, (message) =>
    warnings.push(message),
  );
  return { positioner, prompt, warnings };
}

/** As from a terminal. Gives the last reply. */
async function type(table, ...lines) {
  const link = linkTo(table.device);
  let reply;
  for (const line of lines) reply = await link.ask(line, (received) => received.toString() || undefined);
  return reply;
}

describe('its zero', () => {
  it('is homed before the first move, and not on connecting or making safe', async () => {
    const table = virtualGrbl(1e4, -170);
    const { positioner, warnings } = await connect(table, { zero: 'home' });
    await positioner.makeSafe();
    expect([table.farthestDeg(), warnings]).toEqual([0, []]);
    expect([await positioner.moveTo(30), table.azimuthDeg()]).toEqual([30, 30]);
  });

  it('outlives a reset once a person has set it', async () => {
    const table = virtualGrbl(1e4, undefined, 'X', { startDeg: -7 });
    // The person brings it to the mark with the motor.
    await type(table, 'G0 X7\n', 'G92 X3\n');
    await (await connect(table, { zero: 'ask' })).positioner.moveTo(20);
    await type(table, '\x18');
    const { positioner, warnings } = await connect(table, { zero: 'trust' });
    await positioner.moveTo(30);
    expect([table.azimuthDeg(), warnings]).toEqual([30, []]);
  });

  it.each([[['G92 X-7\n']], [['G10 L20 P2 X-7\n', 'G55\n']]])(
    "outlives the stopping of another program's move after %j",
    async (zeroing) => {
      const table = virtualGrbl(1e-6);
      await type(table, ...zeroing, 'G0 X90\n', '?');
      const { positioner, prompt } = await connect(table, { zero: 'ask' });
      await positioner.makeSafe();
      await positioner.release();
      expect(prompt).not.toHaveBeenCalled();
      const reports = await Promise.all(Array.from({ length: 10 }, () => type(table, '?')));
      expect(reports.join()).toMatch(/<Idle.*WCO:7\.000,/);
    },
  );

  it.each([
    ['ask', undefined],
    ['home', -20],
  ])('with zero: %s is missed after a restart, and found again on reconnecting', async (zero, homeDeg) => {
    const [table, settings] = [virtualGrbl(1e4, homeDeg), { zero }];
    const { positioner } = await connect(table, settings);
    await positioner.moveTo(80);
    table.restart();
    await expect(positioner.moveTo(90)).rejects.toThrow('seems to have restarted');
    expect(table.azimuthDeg()).toBe(80);
    const again = await connect(table, settings);
    await again.positioner.moveTo(10);
    if (zero === 'home') expect(table.azimuthDeg()).toBe(10);
    else expect(again.prompt.mock.calls).toEqual([['Turn the table to its 0° mark', undefined]]);
  });

  it('with zero: trust is kept over a reconnection, unless it restarted', async () => {
    const [table, settings] = [virtualGrbl(1e4), { zero: 'trust' }];
    for (const thetaDeg of [40, 0, 80]) await (await connect(table, settings)).positioner.moveTo(thetaDeg);
    table.restart();
    const { positioner } = await connect(table, settings);
    await expect(positioner.moveTo(90)).rejects.toThrow('seems to have restarted');
    expect(table.azimuthDeg()).toBe(80);

    const anotherJob = await connect(table, { zero: 'trust' });
    expect(anotherJob.warnings).toEqual([expect.stringMatching(/as after a restart.*taken to stand at 0°/)]);
  });
});

describe('the blame', () => {
  it.each([
    ['ask', { 22: 1 }, 'every restart locks it'],
    ['trust', { 22: 1 }, 'every restart locks it'],
    ['home', { 22: 0 }, 'Set $22=1'],
    ['trust', { 13: 1 }, 'Set $13=0'],
  ])('with zero: %s and %j is given on connecting', async (zero, settings, cause) => {
    const table = virtualGrbl(1e4, undefined, 'X', { settings });
    const { positioner, warnings } = await connect(table, { zero });
    expect(warnings).toEqual([expect.stringContaining(cause)]);
    expect(() => positioner.checkReach(0)).toThrow(cause);
    await expect(positioner.confirm()).rejects.toThrow(cause);
    await positioner.makeSafe();
  });

  it('for a motor that is let go is a warning', async () => {
    const { warnings } = await connect(virtualGrbl(1e4, 0, 'X', { settings: { 1: 25 } }), { zero: 'home' });
    expect(warnings).toEqual([expect.stringContaining('set $1=255')]);
  });

  it('for ALARM:9 goes to stock homing, which $HX avoids', async () => {
    const [stock, single] = ['stock', 'single'].map((homing) => virtualGrbl(1e4, -20, 'X', { homing }));
    const move = async (table) => (await connect(table, { zero: 'home' })).positioner.moveTo(5);
    await expect(move(stock)).rejects.toThrow('Stock GRBL homes Z');
    expect([await move(single), single.azimuthDeg()]).toEqual([5, 5]);
  });

  it('for silence after a limit switch goes to the switch, on this connection and the next', async () => {
    const table = virtualGrbl(1e4);
    const { positioner } = await connect(table, { zero: 'ask' }, 300);
    await positioner.moveTo(10);
    table.hitLimit();
    await new Promise(setImmediate);
    const error = await positioner.moveTo(20).catch((thrown) => thrown);
    expect([error.message, error instanceof LinkError]).toEqual([
      expect.stringContaining('hit a limit switch'),
      false,
    ]);
    await positioner.makeSafe();
    const { warnings } = await connect(table, { zero: 'ask' }, 300);
    expect(warnings).toEqual([expect.stringContaining('as after hitting a limit switch')]);
  }, 30_000);
});

it('stops the homing that a killed program began', async () => {
  const table = virtualGrbl(0.01, -20, 'X', { homing: 'endless' });
  await linkTo(table.device).send('$H\n');
  const { warnings } = await connect(table, { zero: 'home' }, 300);
  expect(warnings).toEqual([expect.stringContaining('was still homing')]);
  expect(await type(table, '?')).toContain('<Alarm');
}, 30_000);

it.each([
  ['a finished move', 1e4, undefined],
  ['an interrupted one', 0.01, 50],
])('is handed back idle and in the modes found, after %s', async (_, speed, abortMs) => {
  const table = virtualGrbl(speed);
  const found = await type(table, 'G1 G55 G20 G91 F500\n', '$G\n');
  const { positioner } = await connect(table, { zero: 'ask' });
  await positioner.moveTo(30, abortMs && AbortSignal.timeout(abortMs)).catch(() => undefined);
  await positioner.release();
  expect(await type(table, '?')).toContain('<Idle');
  expect(await type(table, '$G\n')).toBe(found);
});
