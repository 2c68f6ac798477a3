import { freshVna } from '@beambench/instruments';
import { cx, seededRandom } from '@beambench/kernel';
import { expect, it } from 'vitest';

/** A resonance behind a cable that turns the phase by `turn` radians a point. */
function traceOf(points, noise, seed, turn = 0.05) {
  const random = seededRandom(seed);
  const at = (x, i) => cx.mul(cx.div(cx.of(0.1, x), cx.of(1, x)), cx.polar(0.8, turn * i));
  const values = Array.from({ length: points }, (_, i) => at((20 * i) / points - 9, i));
  return cx.toArray(
    values.map((value) => cx.add(value, cx.of(noise * random.normal(), noise * random.normal()))),
  );
}

/** Gives these traces in turn, and the last for ever. */
function giving(traces, options) {
  const seen = { sweeps: 0, warnings: [] };
  const sweep = async () => [traces[Math.min(seen.sweeps++, traces.length - 1)]];
  const warn = (message) => seen.warnings.push(message);
  return { seen, vna: freshVna({ sweep }, { name: 'the VNA', warn, ...options }) };
}

it('sweeps again in place of a trace that came before', async () => {
  const [a, b] = [1, 2].map((seed) => traceOf(201, 1e-3, seed));
  const { vna, seen } = giving([a, a, b]);
  expect([await vna.sweep(), await vna.sweep()]).toEqual([[a], [b]]);
  expect(seen).toEqual({ sweeps: 3, warnings: [] });
});

it.each([
  ['a long trace that is frozen from the start', [traceOf(201, 1e-3, 1)]],
  ['the same, behind a long cable', [traceOf(201, 1e-3, 1, 3)]],
  ['a single point that freezes later', [traceOf(1, 1e-3, 1), traceOf(1, 1e-3, 2)]],
])('refuses %s', async (_, traces) => {
  const { vna } = giving(traces);
  await vna.sweep();
  await expect(vna.sweep()).rejects.toThrow('the VNA keeps sending the same noisy trace');
});

it.each([
  [3, 0],
  [21, 0.05],
  [51, 0.05],
  [201, 0.05],
  [201, 3],
])('takes a noiseless trace of %d points again and again, with one warning', async (points, turn) => {
  const { vna, seen } = giving([traceOf(points, 0, 1, turn)]);
  for (let i = 0; i < 10; i++) await vna.sweep();
  expect(seen).toEqual({ sweeps: 12, warnings: [expect.stringContaining('unless it is a simulation')] });
});

it('spends no sweep on finding out whether a stand-in has noise', async () => {
  const { vna, seen } = giving([traceOf(3, 0, 1)], { isStandIn: true });
  await vna.sweep();
  expect(seen.sweeps).toBe(1);
  await vna.sweep();
  expect(seen.warnings).toEqual([]);
});
