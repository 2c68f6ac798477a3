import { type Figure, FONT, INK } from './figure.js';
import { renderSvg } from './render.js';

/** Rows of text under a heading row. */
export interface TextTable {
  readonly heading: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

/** A string is a paragraph. All text is shown as it is, never read as markup. */
export type Block = string | TextTable | Figure;

export interface Report {
  readonly title: string;
  readonly sections: readonly { readonly heading?: string; readonly blocks: readonly Block[] }[];
}

const STYLE = `
body { font: 15px/1.55 system-ui, ${FONT}; color: ${INK}; max-width: 880px; margin: 2.5rem auto; padding: 0 1rem; }
h1 { font-size: 1.6rem; line-height: 1.25; }
h2 { font-size: 1.15rem; margin-top: 2.2rem; border-bottom: 1px solid #ddd; }
table { border-collapse: collapse; margin: 1rem 0; font-variant-numeric: tabular-nums; }
th, td { padding: 0.3rem 0.7rem; border-bottom: 1px solid #e6e6e6; text-align: left; vertical-align: top; }
th { border-bottom-color: #888; vertical-align: bottom; }
.number { text-align: right; }
td.number { white-space: nowrap; }
figure { margin: 1.2rem 0; break-inside: avoid; }
svg { max-width: 100%; height: auto; }`;

/** One page that needs no other file, no network and no script. */
export function renderReport({ title, sections }: Report): string {
  const body = sections.flatMap(({ heading, blocks }) => [
    ...(heading === undefined ? [] : [`<h2>${escape(heading)}</h2>`]),
    ...blocks.map(renderBlock),
  ]);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<title>${escape(title)}</title>
<style>${STYLE}</style>
<h1>${escape(title)}</h1>
${body.join('\n')}
</html>
`;
}

function renderBlock(block: Block): string {
  if (typeof block === 'string') return `<p>${escape(block)}</p>`;
  if ('option' in block)
    return `<figure role="img" aria-label="${escape(block.title)}">${renderSvg(block)}</figure>`;
  const isNumeric = block.heading.map((_, i) =>
    block.rows.every((cells) => /^([+-]?\d.{0,14}|-?)$/.test(cells[i])),
  );
  const row = (tag: string, cells: readonly string[]): string =>
    `<tr>${cells.map((cell, i) => `<${tag}${isNumeric[i] ? ' class="number"' : ''}>${escape(cell)}</${tag}>`).join('')}</tr>`;
  return `<table>${[row('th', block.heading), ...block.rows.map((cells) => row('td', cells))].join('\n')}</table>`;
}

function escape(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
