import { connectRotctld } from '@beambench/instruments';
import { expect, it, onTestFinished, vi } from 'vitest';
import { scriptedLink } from './scripted.js';
import { linkTo } from './wired.js';

const at = (azimuth) => ['+p\n', `get_pos:\nAzimuth: ${azimuth}\nElevation: 10.00\nRPRT 0\n`];
const HELLO = [['+_\n', 'get_info:\nInfo: Dummy rotator\nRPRT 0\n'], at('0.00'), at('0.00')];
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
