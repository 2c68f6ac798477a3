type Cell = string | number | null | undefined;

/** A spreadsheet would run text that begins like a formula, so such text gets a leading apostrophe. */
export function csvOf(rows: readonly (readonly Cell[])[]): string {
  const field = (cell: Cell): string => {
    if (typeof cell !== 'string') return typeof cell === 'number' ? String(Number(cell.toPrecision(10))) : '';
    const text = /^[=+\-@\t\r]/.test(cell) ? `'${cell}` : cell;
    return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return rows.map((cells) => `${cells.map(field).join(',')}\n`).join('');
}
