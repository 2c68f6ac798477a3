import { cellsOf, valueOf } from './cells.js';

const MOST_NAME_LENGTH = 300;
const UNIT =
  /^[[(]?(deg(rees?)?|°|rad(ians)?|db[a-z]{0,2}|[kmg]?hz|m?[vw]|[cm]?m|[np]?[fhs]|ohms?|Ω|%|lin(ear)?|-?)[\])]?$/i;

/** The names of `width` columns, from the lines above the first row. Units may have a line of their own. */
export function headingIn(lines: readonly string[], separator: string, width: number): string[] | undefined {
  const [last, previous] = lines
    .filter((line) => /[\p{L}°]/u.test(line))
    .slice(-2)
    .reverse()
    .map((line) => namesIn(line.replace(/^\s*([#!%]|\/\/)/, ''), separator, width));
  if (!last || !previous || !last.every((name) => UNIT.test(name))) return last;
  return previous.map((name, i) => `${name} [${last.at(i) ?? ''}]`.replace(' []', ''));
}

function namesIn(line: string, separator: string, width: number): string[] | undefined {
  const names =
    separator === ' '
      ? blankSeparated(line.trim()).find(({ length }) => length === width)
      : rejoined(cellsOf(line, separator), separator);
  if (!names || names.length < width || names.some(({ length }) => length > MOST_NAME_LENGTH))
    return undefined;
  // A line such as "Frequency, 2.4" is a title.
  return names.some((name) => Number.isFinite(valueOf(name))) ? undefined : names;
}

/** Names may hold blanks themselves, so there are several readings. */
function blankSeparated(line: string): string[][] {
  if (line.length > 100 * MOST_NAME_LENGTH) return [];
  const words = line.split(/\s+/);
  return [
    line.split('"').filter((_, i) => i % 2 === 1),
    line.endsWith(']') ? line.split(/(?<=\])\s+/) : [],
    words.join(' ').split(/ (?![[(/])(?<!\/ )/),
    line.split(/\s{2,}|\t/),
  ];
}

/** Where quotes were stripped, the comma in dB(S(1,1)) has split one name in two. */
function rejoined(cells: readonly string[], separator: string): string[] {
  const names: string[] = [];
  let open = 0;
  for (const cell of cells) {
    if (open > 0) names[names.length - 1] += separator + cell;
    else names.push(cell);
    open = Math.max(0, open + cell.split(/[[(]/).length - cell.split(/[\])]/).length);
  }
  return names;
}
