import type { TileResult } from '@beambench/kernel';
import type { Figure } from '@beambench/plots';

const [LEFT, TOP, SIDE] = [16, 48, 440];
/** From small tiles to large. */
const FILLS = ['#f7fbff', '#deebf7', '#c6dbef', '#9ecae1', '#6baed6', '#4292c6'];

/** The elements in each tile, by its number. */
export function tileSizes(map: TileResult['map']): Map<number, number> {
  const sizes = new Map<number, number>();
  for (const tile of map.flat()) sizes.set(tile, (sizes.get(tile) ?? 0) + 1);
  return sizes;
}

/** Widens a u-v map, and draws the tiling to its right, with +x and +y the same way as +u and +v. */
export function besideTiling(pattern: Figure, map: TileResult['map']): Figure {
  const cell = SIDE / Math.max(map.length, map[0].length);
  const left = pattern.width + LEFT - 200;
  const sizes = tileSizes(map);
  const largest = Math.max(...sizes.values());

  const at = (column: number, row: number): [number, number] => [
    left + column * cell,
    TOP + (map.length - row) * cell,
  ];
  const border = ([x1, y1]: number[], [x2, y2]: number[]): object => ({
    type: 'line',
    z: 2,
    shape: { x1, y1, x2, y2 },
    style: { stroke: '#222', lineWidth: 1.5, lineCap: 'square' },
  });
  const shapes = map.flatMap((tiles, row) =>
    tiles.flatMap((tile, column) => {
      const [x, y] = at(column, row + 1);
      const fill = FILLS[Math.round(((FILLS.length - 1) * (sizes.get(tile) ?? 0)) / largest)];
      return [
        {
          type: 'rect',
          shape: { x, y, width: cell, height: cell },
          style: { fill, stroke: '#fff', lineWidth: 0.5 },
        },
        ...(column === 0 ? [border(at(0, row), at(0, row + 1))] : []),
        ...(row === 0 ? [border(at(column, 0), at(column + 1, 0))] : []),
        ...(tiles.at(column + 1) === tile ? [] : [border(at(column + 1, row), at(column + 1, row + 1))]),
        ...(map.at(row + 1)?.[column] === tile ? [] : [border(at(column, row + 1), at(column + 1, row + 1))]),
      ];
    }),
  );
  const text = `${map[0].length} × ${map.length} elements; the darkest tiles have ${largest}`;
  const caption = {
    type: 'text',
    x: left,
    y: TOP + map.length * cell + 24,
    style: { text, fill: '#222', fontSize: 13 },
  };
  const graphic = [...(pattern.option.graphic as object[]), ...shapes, caption];
  return { ...pattern, width: left + map[0].length * cell + 24, option: { ...pattern.option, graphic } };
}
