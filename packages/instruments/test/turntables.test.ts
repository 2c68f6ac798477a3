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

describe('an EMCenter', () => {
  const at = (angle) => ['2ACP?\n', `${angle} DEGREES\n`];
  const limits = ['CL', 'CL', 'WL', 'WL'].map((name) => [`2A${name}?\n`, 'ERROR 1\n']);
  const start = [at('10.0'), ...limits, ['2AST\n', 'OK\n'], at('10.0'), at('10.0')];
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

  it("refuses an angle beyond the controller's own limits before it moves", async () => {
    const table = virtualEmCenter(1e4, '2A', { minDeg: -5, maxDeg: 365 });
    const positioner = await connectEmCenter(await linkTo(table), settings);
    expect(() => positioner.checkReach(-10)).toThrow('can only turn from -5° to 365°');
  });

  it("does not take a mast's centimetres for degrees", async () => {
    const mast = virtualEmCenter(1e4, '2A', { unit: 'CM' });
    await expect(connectEmCenter(await linkTo(mast), settings)).rejects.toThrow('that axis is a mast');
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
  await (await connect(await linkTo(table))).makeSafe();
  await vi.waitUntil(async () => {
    const beforeDeg = table.azimuthDeg();
    await new Promise((resolve) => setTimeout(resolve, 5));
    return table.azimuthDeg() === beforeDeg;
  }, 30_000);
});

const MOTORS = [
  ['rotctld', (speed, options) => virtualRotator(speed, options), connectRotctld],
  [
    'GRBL',
    (speed, options) => virtualGrbl(speed, undefined, 'X', options),
    (link, settings) => connectGrbl(link, { zero: 'trust', ...settings }),
  ],
  [
    'an EMCenter',
    (speed, options) => virtualEmCenter(speed, '2A', options),
    (link, settings) => connectEmCenter(link, { slot: 2, axis: 'A', ...settings }),
  ],
];

describe.each(MOTORS)('%s', (_, virtual, connect) => {
  it.each([
    [undefined, [-0.5, -0.5, 0.5, 0.5, -0.5]],
    [2, [-0.5, -0.5, -0.5, -0.5, -0.5]],
    [-2, [0.5, 0.5, 0.5, 0.5, 0.5]],
  ])('with 1° of play and backlashDeg %s is off by %j', async (backlashDeg, expectedDeg) => {
    const table = virtual(Infinity, { playDeg: 1 });
    const positioner = await connect(await linkTo(table), { backlashDeg, pollMs: 0 });
    const errorsDeg = [];
    for (const thetaDeg of [10, 20, 10, -30, 0]) {
      expect(await positioner.moveTo(thetaDeg)).toBe(thetaDeg);
      errorsDeg.push(table.azimuthDeg() - thetaDeg);
    }
    expect(errorsDeg).toEqual(expectedDeg);
  });

  it('makes no approach from beyond a travel limit', async () => {
    const table = virtual(Infinity);
    const positioner = await connect(await linkTo(table), { backlashDeg: 2, minDeg: -90, maxDeg: 90 });
    await expect(positioner.moveTo(-89)).rejects.toThrow(
      '-91° (where backlashDeg starts the approach to -89°)',
    );
    expect(table.farthestDeg()).toBe(0);
  });

  it('is made safe while an interrupted look still owes its reply', async () => {
    const table = virtual(0.01);
    const link = await linkTo(table);
    const stopping = new AbortController();
    const ask = (request, frame, options) => {
      const reply = link.ask(request, frame, { ...options, signal: options?.signal ?? stopping.signal });
      if (table.azimuthDeg() > 0) stopping.abort(new Error('interrupted'));
      return reply;
    };
    const positioner = await connect({ ...link, ask }, { pollMs: 1, stallMs: 60_000 });
    await expect(positioner.moveTo(90)).rejects.toThrow('interrupted');
    await positioner.makeSafe();
    const stoppedDeg = table.azimuthDeg();
    await positioner.release();
    await new Promise((resolve) => setTimeout(resolve, 5));
    expect(table.azimuthDeg()).toBe(stoppedDeg);
  });
});

it('has a person approach each angle from one side', async () => {
  const asked = [];
  const positioner = manualPositioner(async (message) => void asked.push(message), { backlashDeg: 2 });
  for (const thetaDeg of [0, 10, 5]) await positioner.moveTo(thetaDeg);
  expect(asked).toEqual([
    'Turn the table to -2°, and then to 0°',
    'Turn the table to 10°',
    'Turn the table to 3°, and then to 5°',
  ]);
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
