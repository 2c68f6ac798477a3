import { readFileSync } from 'node:fs';
import { readArray } from '@beambench/formats';
import { buildArray, coneMetrics, synthesize } from '@beambench/kernel';
import { expect, it } from 'vitest';
import { plainLine } from '../../kernel/test/plain-line.js';

const designOf = (name) =>
  readArray({
    name,
    content: readFileSync(new URL(`../../../examples/designs/${name}.yaml`, import.meta.url)),
  });

it.each([
  ['mixed-sizes', 12, 13.7, false],
  ['spacings', 12, 16.5, false],
  ['weights', 12, 17.5, true],
  ['spacings-and-weights', 12, 19, true],
  ['eleven-shifters', 11, 12.2, false],
])('%s takes %i shifters to %s°', async (name, shifters, scanDeg, needsWeights) => {
  const design = designOf(name);
  const { order, spacingsWavelengths: spacings } = design.feed;
  const weights = needsWeights
    ? (await synthesize(buildArray(design), { scansDeg: [scanDeg] })).beams[0].weights
    : undefined;
  expect(order).toHaveLength(shifters);
  expect(
    plainLine(order, { spacings, edge: design.taper.edge }).beam(scanDeg, weights).sllDb,
  ).toBeLessThanOrEqual(-15);
});

// The levels are NumPy's, on a 501 × 501 grid every 2° round the cone.
it.each([
  ['rectangles', 59, -15.31, 3.05],
  ['polyominoes', 56, -15.54, 3.11],
])('%s take %i shifters round the cone', (name, shifters, sllDb, scanLossDb) => {
  const array = buildArray(designOf(name));
  expect(array.feed.channels).toBe(shifters);
  expect(coneMetrics(array, 12.2)).toMatchObject({
    sllDb: expect.closeTo(sllDb, 1),
    scanLossDb: expect.closeTo(scanLossDb, 1),
  });
});
