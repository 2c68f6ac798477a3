import { searchTiles, steps } from '@beambench/kernel';
import { expect, it } from 'vitest';

const RAD = Math.PI / 180;

function tilesOf(map) {
  const tiles = [];
  map.forEach((numbers, row) =>
    numbers.forEach((number, column) => (tiles[number] ??= []).push([column, row])),
  );
  return tiles;
}

function isRectangle(cells) {
  const [width, height] = [0, 1]
    .map((axis) => cells.map((cell) => cell[axis]))
    .map((at) => Math.max(...at) - Math.min(...at) + 1);
  return width * height === cells.length;
}

function isConnected(cells) {
  const reached = new Set([cells[0]]);
  for (const [x, y] of reached)
    for (const cell of cells) if (Math.abs(cell[0] - x) + Math.abs(cell[1] - y) === 1) reached.add(cell);
  return reached.size === cells.length;
}

/** From the formulas alone, for cos θ elements 0.5 λ apart: the second highest lobe, and the peak against broadside. */
function plainCone(map, scanDeg) {
  const [columns, rows] = [map[0].length, map.length];
  const centres = tilesOf(map).map((cells) =>
    [0, 1].map((axis) => cells.reduce((total, cell) => total + cell[axis], 0) / cells.length),
  );
  const taper = (at, count) => 0.25 + 0.75 * Math.cos(Math.PI * ((at + 0.5) / count - 0.5));
  const currents = centres.map(([x, y]) => taper(x, columns) * taper(y, rows));
  const broadside = map.flat().reduce((total, tile) => total + currents[tile], 0);
  const sines = [...steps(-1, 1, 1 / 40)];
  const horner = (terms, sine) => {
    const [c, s] = [Math.cos(Math.PI * sine), Math.sin(Math.PI * sine)];
    let [re, im] = [0, 0];
    for (let n = terms.length - 1; n >= 0; n--) {
      const next = re * c - im * s + terms[n][0];
      im = re * s + im * c + terms[n][1];
      re = next;
    }
    return [re, im];
  };

  const planes = [...steps(0, 175, 5)].map((phiDeg) => {
    const [u0, v0] = [Math.cos, Math.sin].map((of) => Math.sin(scanDeg * RAD) * of(phiDeg * RAD));
    const weights = centres.map(([x, y], tile) =>
      [Math.cos, Math.sin].map((of) => currents[tile] * of(-Math.PI * (x * u0 + y * v0))),
    );
    const byRow = map.map((tiles) => tiles.map((tile) => weights[tile]));
    const fieldAt = (us, vs) =>
      us.map((u) => {
        const sums = byRow.map((row) => horner(row, u));
        return vs.map((v) => Math.hypot(...horner(sums, v)) * Math.sqrt(Math.max(0, 1 - u * u - v * v)));
      });
    const field = fieldAt(sines, sines);
    const isTop = (i, j) =>
      [-1, 0, 1].every((a) => [-1, 0, 1].every((b) => !(field[i + a]?.[j + b] > field[i][j])));
    const around = (i) => [...steps(-1, 1, 0.125)].map((offset) => sines[i] + offset / 40);
    const [peak, lobe] = field
      .flatMap((levels, i) =>
        levels.flatMap((level, j) => (level > broadside / 30 && isTop(i, j) ? [{ level, i, j }] : [])),
      )
      .sort((a, b) => b.level - a.level)
      .slice(0, 6)
      .map(({ i, j }) => Math.max(...fieldAt(around(i), around(j)).flat()))
      .sort((a, b) => b - a);
    return [lobe / peak, broadside / peak].map((ratio) => 20 * Math.log10(ratio));
  });
  return {
    sllDb: Math.max(...planes.map(([sll]) => sll)),
    scanLossDb: Math.max(...planes.map(([, loss]) => loss)),
  };
}

function expectHonest(result, scanDeg, scanLossLimitDb = 3.2) {
  const plain = plainCone(result.map, scanDeg);
  expect(result).toMatchObject({ meetsLimits: true, shifters: tilesOf(result.map).length });
  expect(plain.sllDb).toBeLessThanOrEqual(-15);
  expect(plain.scanLossDb).toBeLessThanOrEqual(scanLossLimitDb);
  expect(Math.abs(result.sllDb - plain.sllDb)).toBeLessThan(0.02);
  expect(Math.abs(result.scanLossDb - plain.scanLossDb)).toBeLessThan(0.02);
}

it("scans the thesis's 30 × 30 cone with far fewer than its 144 shifters", async () => {
  const result = await searchTiles({ columns: 30, rows: 30, scanDeg: 12.2 }, { moves: 5000 });
  expect(result.shifters).toBeLessThanOrEqual(100);
  expect(tilesOf(result.map).every(isRectangle)).toBe(true);
  expectHonest(result, 12.2);
});

it('keeps polyominoes connected, and within the largest size and the scan loss', async () => {
  const search = {
    columns: 14,
    rows: 10,
    scanDeg: 15,
    shapes: 'polyominoes',
    largestTile: 6,
    scanLossLimitDb: 1.5,
  };
  const result = await searchTiles(search, { moves: 4000 });
  const tiles = tilesOf(result.map);
  expect([result.map[0].length, result.map.length]).toEqual([14, 10]);
  expect(result.shifters).toBeLessThan(45);
  expect(tiles.filter((cells) => !isConnected(cells) || cells.length > 6)).toEqual([]);
  expect(tiles.every(isRectangle)).toBe(false);
  expectHonest(result, 15, 1.5);
});

it('repeats a run that the clock cut off, from its seed and moves', async () => {
  const search = { columns: 8, rows: 8, scanDeg: 15 };
  const timed = await searchTiles(search, { seconds: 0.1, seed: 7 });
  expect(await searchTiles(search, { moves: timed.moves, seed: 7 })).toEqual(timed);
});

it('says so when even a shifter for each antenna misses the limit', async () => {
  const result = await searchTiles({ columns: 8, rows: 8, scanDeg: 15, sllLimitDb: -40 });
  expect(result).toMatchObject({ meetsLimits: false, shifters: 64 });
});

it('refuses a lattice that is too large', async () => {
  await expect(searchTiles({ columns: 500, rows: 8, scanDeg: 15 })).rejects.toThrow(/to 64, not 500/);
});
