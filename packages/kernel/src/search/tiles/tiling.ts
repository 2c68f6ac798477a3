// A tiling, and small changes to it.
import type { Random } from '../../random.js';
import type { Tile, TileProblem } from './tile-problem.js';

const MOST_TRIES = 200;
/** How often a new rectangle is made as wide, or as tall, as it can be. */
const GREED = 0.65;

/** Tiles to take out, and others that cover the same cells. */
export interface Move {
  readonly removed: readonly Tile[];
  readonly added: readonly Tile[];
}

export interface Tiling {
  readonly count: () => number;
  readonly tiles: () => Tile[];
  /** A move that adds at most one tile; an empty one if none can be found. */
  readonly propose: () => Move;
  readonly make: (move: Move) => void;
}

/** It begins with a tile for each element. */
export function startTiling(problem: TileProblem, random: Random): Tiling {
  const { columns, rows, shapes, largestTile } = problem;
  const owners: Tile[] = Array.from({ length: columns * rows }, (_, cell) => [cell]);
  const sides = owners.map((_, cell) =>
    [
      cell % columns > 0 ? cell - 1 : -1,
      (cell + 1) % columns > 0 ? cell + 1 : -1,
      cell - columns,
      cell + columns,
    ].filter((other) => other in owners),
  );
  const anyOf = <Item>(items: readonly Item[]): Item => items[random.below(items.length)];
  let count = owners.length;
  // While a move is cut into rectangles, its free cells hold its own mark, so nothing needs clearing between moves.
  const freeMarks = new Float64Array(owners.length + columns);
  let marks = 0;

  /** Up to `most` tiles that touch, met on a random walk. */
  function cluster(most: number): Tile[] {
    let cell = random.below(owners.length);
    const tiles = [owners[cell]];
    for (let steps = 16 * most; tiles.length < most && steps > 0; steps--) {
      cell = anyOf(sides[cell]);
      if (!tiles.includes(owners[cell])) tiles.push(owners[cell]);
    }
    return tiles;
  }

  /** The first free cell is always some rectangle's corner, so this can make every division into rectangles. */
  function intoRectangles(removed: readonly Tile[]): Tile[] | undefined {
    const cells = rising(cellsOf(removed));
    const mark = ++marks;
    for (const cell of cells) freeMarks[cell] = mark;
    const freeRun = (first: number, most: number): number => {
      let length = 0;
      while (length < most && freeMarks[first + length] === mark) length++;
      return length;
    };
    const reach = (most: number): number => (random.uniform() < GREED ? most : 1 + random.below(most));
    const added: Tile[] = [];
    for (const corner of cells) {
      if (freeMarks[corner] !== mark) continue;
      if (added.length > removed.length) return undefined;
      const width = reach(freeRun(corner, columns - (corner % columns)));
      let height = 1;
      while (freeRun(corner + height * columns, width) === width) height++;
      const tile: number[] = [];
      for (let first = corner, left = reach(height); left > 0; first += columns, left--) {
        for (let cell = first; cell < first + width; cell++) tile.push(cell);
        freeMarks.fill(0, first, first + width);
      }
      added.push(tile);
    }
    return added;
  }

  /** Grows tiles from `seeds` through `cells`, at random. Each is connected, and cells out of reach are left out. */
  function grow(cells: readonly number[], seeds: readonly number[]): Tile[] {
    const free = new Set(cells);
    const grown = seeds.map((): number[] => []);
    for (const edge = seeds.map((cell, tile) => ({ cell, tile })); edge.length > 0;) {
      const [{ cell, tile }] = edge.splice(random.below(edge.length), 1);
      if (!free.delete(cell)) continue;
      grown[tile].push(cell);
      for (const next of sides[cell]) if (free.has(next)) edge.push({ cell: next, tile });
    }
    return grown.filter((tile) => tile.length > 0).map(rising);
  }

  function regrown(removed: readonly Tile[]): Tile[] {
    const cells = cellsOf(removed);
    const length = Math.max(1, removed.length - 1 + random.below(3));
    return grow(
      cells,
      Array.from({ length }, () => anyOf(cells)),
    );
  }

  /** One element goes over to the tile beside it, unless that cuts its own in two. */
  function handOver(): Move | undefined {
    const cell = random.below(owners.length);
    const [giver, taker] = [owners[cell], owners[anyOf(sides[cell])]];
    if (giver === taker) return undefined;
    const rest = giver.filter((other) => other !== cell);
    const kept = grow(rest, rest.slice(0, 1));
    if (cellsOf(kept).length < rest.length) return undefined;
    return { removed: [giver, taker], added: [...kept, rising([...taker, cell])] };
  }

  function attempt(kind: number): Move | undefined {
    if (kind < 0.7) return handOver();
    const removed = cluster(1 + random.below(kind < 0.85 ? 3 : 5));
    const added = kind < 0.85 ? regrown(removed) : intoRectangles(removed);
    const lackedBy = (others: readonly Tile[]) => (tile: Tile) =>
      !others.some((other) => isSame(tile, other));
    return added && { removed: removed.filter(lackedBy(added)), added: added.filter(lackedBy(removed)) };
  }

  return {
    count: () => count,
    tiles: () => [...new Set(owners)],
    propose: () => {
      for (let tries = 0; tries < MOST_TRIES; tries++) {
        const move = attempt(shapes === 'rectangles' ? 1 : random.uniform());
        if (move?.added.length && move.added.every((tile) => tile.length <= largestTile)) return move;
      }
      return { removed: [], added: [] };
    },
    make: ({ removed, added }) => {
      for (const tile of added) for (const cell of tile) owners[cell] = tile;
      count += added.length - removed.length;
    },
  };
}

/** Several times as fast as `flat`. */
function cellsOf(tiles: readonly Tile[]): number[] {
  return Array<number>().concat(...tiles);
}

function rising(cells: number[]): number[] {
  return cells.sort((a, b) => a - b);
}

function isSame(a: Tile, b: Tile): boolean {
  return a.length === b.length && a.every((cell, i) => cell === b[i]);
}
