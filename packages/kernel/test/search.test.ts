import { beamMetrics, buildArray, designOf, maximumScanDeg, searchOrders, sum } from '@beambench/kernel';
import { startSearchPool } from '@beambench/kernel/threads';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { beamOf, grouped } from './arrays.js';

const groupsOf = (text) =>
  text.split(',').map((pair) => ({ size: Number(pair.split(':')[0]), count: Number(pair.split(':')[1]) }));
const digits = (text) => [...text].map(Number);

function* everyOrder(groups, start = []) {
  if (groups.every(({ count }) => count === 0)) yield start;
  for (const [i, { size, count }] of groups.entries()) {
    if (count > 0) yield* everyOrder(groups.with(i, { size, count: count - 1 }), [...start, size]);
  }
}

/** Scores every design through the pattern code, which shares nothing with the search's own. */
function tryEveryOrder(search) {
  return [...everyOrder(search.groups)]
    .filter((order) => order.join('') <= order.toReversed().join(''))
    .map((order) => {
      const design = designOf(search, order);
      const maxScanDeg = maximumScanDeg(buildArray(design), search.sllLimitDb);
      return { order, maxScanDeg, sllDb: beamMetrics(beamOf(design, maxScanDeg ?? 0)).sllDb };
    })
    .sort((a, b) => (b.maxScanDeg ?? -1) - (a.maxScanDeg ?? -1) || a.sllDb - b.sllDb);
}

describe('against an independent model', () => {
  it.each([
    ['2:6,3:6', 'uniform-current', 924, '322322223333', 12.2],
    ['2:6,3:6', 'equal-power', 924, '322322223333', 12.9],
    ['2:4,3:4,4:4', 'uniform-current', 34_650, '424232323434', 10.9],
    ['2:5,3:5,4:5', 'uniform-current', 756_756, '434322324233244', 12.1],
  ])('%s with %s', async (groups, excitation, orders, order, maxScanDeg) => {
    const result = await searchOrders({ groups: groupsOf(groups), excitation });
    expect(result).toMatchObject({ orders, exact: true, best: [{ order: digits(order), maxScanDeg }] });
  });

  // Sampled every 0.1° of θ, this order seems to reach 13.9° (−15.0011 dB). NumPy on a 0.001° grid gives −14.99995 dB.
  it('2:8,3:8, whose best order misses 13.9° only between the samples of a coarse grid', async () => {
    const order = digits('3322222322323333');
    expect((await searchOrders({ groups: groupsOf('2:8,3:8') })).best).toMatchObject([
      { order, maxScanDeg: 13.8 },
    ]);
    expect(beamMetrics(beamOf(grouped(order), 13.9)).sllDb).toBeCloseTo(-14.999955, 5);
  });

  it('finds that 4.7 % of the 2:6,3:6 designs reach 11.3°, and 11.2 % reach 10.8°', async () => {
    const { histogram } = await searchOrders({ groups: groupsOf('2:6,3:6'), histogram: true });
    const reaching = (scanDeg) =>
      sum(histogram.filter((bin) => bin.maxScanDeg >= scanDeg).map((bin) => bin.designs));
    expect(sum(histogram.map((bin) => bin.orders))).toBe(924);
    expect((100 * reaching(11.3)) / reaching(0)).toBeCloseTo(4.7, 1);
    expect((100 * reaching(10.8)) / reaching(0)).toBeCloseTo(11.2, 1);
  });
});

describe('exactness', () => {
  const settings = {
    spacingWavelengths: fc.constantFrom(0.3, 0.5, 0.62, 0.9),
    taper: fc.constantFrom(0, 0.25, 0.6, 1).map((edge) => ({ kind: 'raised-cosine', edge })),
    element: fc.constantFrom(
      { kind: 'isotropic' },
      ...[0.5, 1, 3].map((exponent) => ({ kind: 'cos', exponent })),
    ),
    excitation: fc.constantFrom('uniform-current', 'equal-power'),
    sllLimitDb: fc.constantFrom(-8, -12, -15, -19, -40),
    keep: fc.integer({ min: 1, max: 4 }),
  };

  it('gives what trying every order does, for any sizes, spacing, taper, limit and element', async () => {
    const groups = fc
      .constantFrom('2:3,3:3', '1:2,4:3', '2:2,3:2,5:1', '1:1,2:1,3:1,6:1', '3:5,4:1', '2:2,7:2')
      .map(groupsOf);
    const property = fc.asyncProperty(fc.record({ groups, ...settings }), async (search) => {
      const all = tryEveryOrder(search);
      const expected = all.filter((design, i) => i === 0 || design.maxScanDeg !== null).slice(0, search.keep);
      const { best } = await searchOrders(search);
      expect(best.map((design) => design.maxScanDeg)).toEqual(expected.map((design) => design.maxScanDeg));
      best.forEach((design, i) => {
        expect(design.sllDb).toBeCloseTo(expected[i].sllDb, 5);
        expect(all).toContainEqual({ ...design, sllDb: expect.closeTo(design.sllDb, 5) });
      });
    });
    await fc.assert(property, { seed: 1, numRuns: 30 });
  });

  it('loses no winner to the sieve: scoring every order in full gives the same', async () => {
    const groups = fc
      .constantFrom('2:6,3:6', '2:3,3:3,4:3', '1:3,2:4,5:2', '1:2,2:2,3:2,4:2', '3:9,4:4')
      .map(groupsOf);
    const property = fc.asyncProperty(fc.record({ groups, ...settings }), async (search) => {
      expect((await searchOrders(search)).best).toEqual(
        (await searchOrders({ ...search, histogram: true })).best,
      );
    });
    await fc.assert(property, { seed: 2, numRuns: 25 });
  });

  it('does not depend on the number of threads', async () => {
    const pool = await startSearchPool(2);
    let helped = 0;
    const counting = { ...pool, run: (task) => (helped++, pool.run(task)) };
    try {
      for (const search of [
        { groups: groupsOf('2:6,3:6,4:5'), keep: 20 },
        { groups: groupsOf('2:7,3:6'), histogram: true },
      ]) {
        expect(await searchOrders(search, { pool: counting })).toEqual(await searchOrders(search));
      }
    } finally {
      await pool.close();
    }
    expect(helped).toBeGreaterThan(0);
  });
});

it('keeps the best so far when it is stopped', async () => {
  const stop = new AbortController();
  const search = { groups: groupsOf('2:10,3:10,4:10') };
  const { best, exact, orders, ordersDone } = await searchOrders(search, {
    signal: stop.signal,
    onProgress: () => stop.abort(),
  });
  expect({ exact, orders }).toEqual({ exact: false, orders: 5_550_996_791_340 });
  expect(ordersDone).toBeLessThan(orders);
  expect(maximumScanDeg(buildArray(designOf(search, best[0].order)), -15)).toBe(best[0].maxScanDeg);
});

it.each([
  [{ groups: groupsOf('2:3,2:4') }, /listed twice/],
  [{ groups: groupsOf('2:0') }, /groups of 2 must be from 1/],
  [{ groups: groupsOf('2:200') }, /at most|to 256/],
  [{ groups: groupsOf('2:30,3:30') }, /1.2e\+17 orders/],
  [{ groups: groupsOf('2:7,3:7,4:7'), histogram: true }, /a histogram takes at most/],
])('refuses at once what it cannot search (%#)', async (search, message) => {
  await expect(searchOrders(search)).rejects.toThrow(message);
});
