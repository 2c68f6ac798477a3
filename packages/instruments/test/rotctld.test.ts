import { connectRotctld } from '@beambench/instruments';
import { virtualRotator } from '@beambench/virtual-bench';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { scriptedLink } from './scripted.js';
import { linkTo } from './wired.js';

const at = (azimuth) => ['+p\n', `get_pos:\nAzimuth: ${azimuth}\nElevation: 10.00\nRPRT 0\n`];
const STATE = [
  '+\\dump_state\n+p\n',
  'dump_state:\nrotctld Protocol Ver: 1\nRotor Model: 1\nMinimum Azimuth: -180.000000\nMaximum Azimuth: 450.000000\n' +
    'Minimum Elevation: 0.000000\nMaximum Elevation: 90.000000\nSouth Zero: 0\nrot_type=AzEl\ndone\nRPRT 0\n' +
    at('0.00')[1],
];
const HELLO = [['+_\n', 'get_info:\nInfo: Dummy rotator\nRPRT 0\n'], at('0.00'), at('0.00'), STATE, STATE];
const MOVE = ['+P 30.00 10.00\n', 'set_pos: 30.00 10.00\nRPRT 0\n'];

it('waits out an overshoot, keeps the elevation, and reports where it came to rest', async () => {
  const { link, expectFinished } = scriptedLink([
    ...HELLO,
    MOVE,
    ...['12.00', '30.00', '30.60', '30.05', '30.05'].map(at),
  ]);
  const positioner = await connectRotctld(link, { pollMs: 0, broadsideDeg: 20 });
  expect(positioner.identity).toBe('Dummy rotator');
  expect(await positioner.moveTo(10)).toBe(10.05);
  await positioner.release();
  expectFinished();
});

it('gives up on one that is stuck, and stops it', async () => {
  const { link, expectFinished } = scriptedLink([...HELLO, MOVE, at('12.00'), at('12.00'), ['S\n']]);
  const positioner = await connectRotctld(link, { pollMs: 5, stallMs: 1 });
  await expect(positioner.moveTo(30)).rejects.toThrow('is at 12° and comes no nearer to 30°');
  await positioner.release();
  expectFinished();
});

it('sends no move beyond the travel limits', async () => {
  const { link, expectFinished } = scriptedLink(HELLO);
  const positioner = await connectRotctld(link, { minDeg: -90, maxDeg: 90 });
  await expect(positioner.moveTo(90.5)).rejects.toThrow('may travel from -90° to 90°');
  expectFinished();
});

it('lets no single garbled reply set the elevation or the recorded angle', async () => {
  const tilted = ['+p\n', 'get_pos:\nAzimuth: 0.00\nElevation: 90.00\nRPRT 0\n'];
  const { link, expectFinished } = scriptedLink([
    HELLO[0],
    tilted,
    at('0.00'),
    at('0.00'),
    STATE,
    STATE,
    MOVE,
    ...['30.00', '30.02', '30.00'].map(at),
  ]);
  expect(await (await connectRotctld(link, { pollMs: 0 })).moveTo(30)).toBe(30);
  expectFinished();
});

it('stops one that runs on past its limit', async () => {
  const { link, expectFinished } = scriptedLink([
    ...HELLO,
    MOVE,
    ...['39.00', '41.00', '43.00'].map(at),
    ['S\n'],
  ]);
  const positioner = await connectRotctld(link, { pollMs: 0, maxDeg: 40 });
  await expect(positioner.moveTo(30)).rejects.toThrow('is at 43°, beyond its travel limits');
  await positioner.release();
  expectFinished();
});

it('waits for one that is slow to start a step within its tolerance', async () => {
  vi.spyOn(performance, 'now').mockReturnValue(0);
  onTestFinished(() => vi.restoreAllMocks());
  const { link, expectFinished } = scriptedLink([
    ...[...HELLO, MOVE, at('30.00'), at('30.00')],
    ['+P 31.00 10.00\n', 'RPRT 0\n'],
    ...['30.00', '30.00', '30.00', '30.50', '31.00', '31.00'].map(at),
  ]);
  const positioner = await connectRotctld(link, { pollMs: 0, toleranceDeg: 1 });
  expect([await positioner.moveTo(30), await positioner.moveTo(31)]).toEqual([30, 31]);
  expectFinished();
});

it('goes on without one that cannot make so small a step', async () => {
  const link = linkTo((port) => port.on('data', () => port.write(at('30.00')[1])));
  const positioner = await connectRotctld(link, { pollMs: 1, stallMs: 20, toleranceDeg: 0.5 });
  expect([await positioner.moveTo(30), await positioner.moveTo(30.5)]).toEqual([30, 30]);
});

it('warns of a server that ignores dump_state', async () => {
  const warn = vi.fn();
  const link = linkTo((port) => port.on('data', () => port.write(at('30.00')[1])));
  await connectRotctld(link, {}, warn);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('does not tell its range')]]);
});

it('blames no cable when it turns away from the angle', async () => {
  const { link } = scriptedLink([...HELLO, MOVE, ...['0.00', '-10.00', '-20.00', '-30.00'].map(at)]);
  const positioner = await connectRotctld(link, { pollMs: 0, stallMs: 1000 });
  // The clock jumps as the last look is asked for.
  const [ask, now] = [vi.spyOn(link, 'ask'), vi.spyOn(performance, 'now')];
  onTestFinished(() => vi.restoreAllMocks());
  now.mockImplementation(() => (ask.mock.calls.length > 4 ? 2000 : 0));
  await expect(positioner.moveTo(30)).rejects.toThrow('It has turned away from there');
});

it('does not call one safe that cannot be stopped', async () => {
  const { link } = scriptedLink([...HELLO, ['S\n', 'RPRT -11\n'], ['+S\n', 'stop:\nRPRT -11\n']]);
  await expect((await connectRotctld(link)).makeSafe()).rejects.toThrow('the rotator cannot do that');
});

describe('a GS-232', () => {
  const limits = { minDeg: -100, maxDeg: 100, pollMs: 0 };
  async function standingAt(startDeg, settings) {
    const table = virtualRotator(Infinity, { model: 'gs-232', startDeg });
    return { table, positioner: await connectRotctld(linkTo(table.device), settings) };
  }

  it.each([limits, {}])('is not sent the long way round to a negative angle (%#)', async (settings) => {
    const { table, positioner } = await standingAt(0, settings);
    expect(() => positioner.checkReach(-10)).toThrow('can only turn from 0° to 450°, and -10° is outside');
    await expect(positioner.moveTo(-10)).rejects.toThrow('set broadsideDeg');
    expect(table.farthestDeg()).toBe(0);
  });

  it.each([260, 360, 450])('takes a cut about 360° from %d°, in the same turn', async (startDeg) => {
    const { table, positioner } = await standingAt(startDeg, limits);
    for (const thetaDeg of [-90, -1, 0, 90])
      expect([await positioner.moveTo(thetaDeg), table.azimuthDeg()]).toEqual([thetaDeg, 360 + thetaDeg]);
    expect(() => positioner.checkReach(91)).toThrow('can only turn from -360° to 90°');
  });
});
