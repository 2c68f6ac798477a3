import { type Block, type Fact, noteText, type Report, type Table } from './blocks.js';

/** For a terminal. Words from files and instruments must not drive it, so control characters are replaced. */
export function renderText({ blocks }: Report): string {
  const parts = blocks
    .map((block) => ({ text: textOf(block), isNote: isNote(block) }))
    .filter(({ text }) => text);
  return parts
    .map(({ text, isNote }, i) => (i === 0 ? '' : isNote && parts[i - 1].isNote ? '\n' : '\n\n') + text)
    .join('')
    .replace(/(?!\n)\p{Cc}/gu, '�');
}

function isNote(block: Block): boolean {
  return typeof block === 'object' && 'note' in block;
}

function textOf(block: Block): string {
  if (!block) return '';
  if (typeof block === 'string') return block;
  if ('facts' in block) return factsText(block.facts);
  if ('rows' in block) return tableText(block);
  return 'note' in block ? noteText(block.note) : '';
}

function factsText(pairs: readonly Fact[]): string {
  const width = Math.max(...pairs.map(([name]) => name.length));
  return pairs.map(([name, value]) => `${name.padEnd(width)}  ${value}`).join('\n');
}

/** Columns of numbers are set to the right, and columns of words to the left. */
function tableText({ heading, rows: all, mostRows = Infinity }: Table): string {
  const rows = all.slice(0, mostRows);
  const pads = heading.map((title, i) => {
    const width = rows.reduce((most, cells) => Math.max(most, cells[i].length), title.length);
    const isNumeric = rows.every((cells) => /^([+-]?\d|-?$)/.test(cells[i]));
    return (cell: string): string => (isNumeric ? cell.padStart(width) : cell.padEnd(width));
  });
  const lines = [heading, ...rows].map((cells) =>
    cells
      .map((cell, i) => pads[i](cell))
      .join('  ')
      .trimEnd(),
  );
  if (all.length > mostRows) lines.push(`… and ${all.length - mostRows} more, which --json lists`);
  return lines.join('\n');
}
