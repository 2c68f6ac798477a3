import type { TextTable } from '@beambench/plots';

/** A dash for a figure that does not exist, and never "-0.0". */
export function fixed(value: number | null | undefined, decimals: number, unit = ''): string {
  if (value === null || value === undefined) return '-';
  return `${(Number(value.toFixed(decimals)) + 0).toFixed(decimals)}${unit}`;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

/** As the thesis writes it, unless a size has two digits. */
export function orderText(order: readonly number[]): string {
  return order.join(order.some((size) => size > 9) ? ',' : '');
}

/** Columns of numbers are set to the right, and columns of words to the left. */
export function table({ heading, rows }: TextTable): string {
  const pads = heading.map((title, i) => {
    const width = rows.reduce((most, cells) => Math.max(most, cells[i].length), title.length);
    const isNumeric = rows.every((cells) => /^([+-]?\d|-?$)/.test(cells[i]));
    return (cell: string): string => (isNumeric ? cell.padStart(width) : cell.padEnd(width));
  });
  return [heading, ...rows]
    .map((cells) =>
      cells
        .map((cell, i) => pads[i](cell))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

/** One named fact to a line. */
export function facts(pairs: readonly (readonly [name: string, value: string])[]): string {
  const width = Math.max(...pairs.map(([name]) => name.length));
  return pairs.map(([name, value]) => `${name.padEnd(width)}  ${value}`).join('\n');
}

export function paragraphs(...parts: readonly (string | false | undefined)[]): string {
  return parts.filter(Boolean).join('\n\n');
}
