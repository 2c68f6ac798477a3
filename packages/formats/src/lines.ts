import type { InputError } from '@beambench/kernel';
import { numeral, plainNumbers, wordsOf } from './numerals.js';
import { decodeKeepingCrlf, errorAt, type Source } from './text.js';

/** Of a network or pattern file, once unpacked. */
const MOST_BYTES = 256 * 2 ** 20;
const MOST_LINE_LENGTH = 2 ** 22;

/** ASCII as an East Asian keyboard types it. */
const FULL_WIDTH = /[\uff01-\uff5e\u3000]/g;

/** A data file, decoded once. Its lines end in LF or CRLF. */
export interface TextSource extends Source {
  readonly content: string;
}

export function toText(source: Source): TextSource {
  const content = decodeKeepingCrlf(source, MOST_BYTES).replace(FULL_WIDTH, (mark) => mark.normalize('NFKC'));
  return { name: source.name, content };
}

export function linesOf({ content }: TextSource): string[] {
  return content.split(/\r?\n/);
}

/** For a message: short, and with control characters shown. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}

/** Walks through the lines that are not blank, and knows where it is when something is wrong. */
export class Lines implements Iterable<string> {
  /** Of the line last read, from 1. */
  number = 0;
  private offset = 0;
  private readonly before = { offset: 0, number: 0 };

  /** Lines that match `comment` are passed over too. */
  constructor(
    private readonly source: TextSource,
    private readonly comment?: RegExp,
  ) {}

  /** The next line, trimmed. */
  next(): string | undefined {
    const { content } = this.source;
    this.before.offset = this.offset;
    this.before.number = this.number;
    while (this.offset < content.length) {
      const end = content.indexOf('\n', this.offset);
      const line = content.slice(this.offset, end < 0 ? undefined : end).trim();
      this.offset = end < 0 ? content.length : end + 1;
      this.number++;
      if (line.length > MOST_LINE_LENGTH) throw this.error('the line is longer than the limit of 4 MB');
      if (/[^,;\s]/.test(line) && !this.comment?.test(line)) return line;
    }
    return undefined;
  }

  /** Puts back the line last read. */
  back(): void {
    ({ offset: this.offset, number: this.number } = this.before);
  }

  peek(): string | undefined {
    const line = this.next();
    this.back();
    return line;
  }

  *[Symbol.iterator](): Iterator<string> {
    for (let line = this.next(); line !== undefined; line = this.next()) yield line;
  }

  /** The next line, which must be there. */
  expect(what: string): string {
    const line = this.next();
    if (line === undefined) throw this.error(`the file ends before ${what}; it may have been cut short`);
    return line;
  }

  /** All the numbers in part of the current line. Only `-inf` is not finite. */
  numbers(text: string): number[] {
    return (
      plainNumbers(text) ??
      wordsOf(text).map((word) => {
        const value = numeral(word);
        if (value === undefined) throw this.error(`${quoted(word)} is not a number`);
        return value;
      })
    );
  }

  /** `count` finite numbers: those of `text`, or else of the next line. */
  row(count: number, what: string, text = this.expect(what)): number[] {
    const values = this.numbers(text);
    if (values.length !== count)
      throw this.error(
        `expected ${count} number${count === 1 ? '' : 's'} for ${what}, but found ${values.length}`,
      );
    if (values.includes(-Infinity)) throw this.error(`${what} cannot be infinite`);
    return values;
  }

  /** The one number of the next line, or of `text`, where a comma can only mark decimals. */
  single(what: string, text = this.expect(what)): number {
    return this.row(1, what, text.replace(/(?<=\d),(?=\d)/, '.'))[0];
  }

  /** The next `count` lines, each of `width` numbers. */
  rows(count: number, width: number, what: string): { line: number; values: number[] }[] {
    const rows: { line: number; values: number[] }[] = [];
    while (rows.length < count) rows.push({ values: this.row(width, what), line: this.number });
    return rows;
  }

  /** A count that the file states. One larger than the file could not be met, and must not be allocated. */
  count(value: number, what: string): number {
    if (!Number.isInteger(value) || value < 1)
      throw this.error(`${what} must be a whole number above 0, not ${value}`);
    if (value > this.source.content.length)
      throw this.error(`${what} is ${value}, more than the file holds; it may have been cut short`);
    return value;
  }

  frequency(hz: number): number {
    if (hz > 0 && hz < 1e15) return hz;
    throw this.error(`${hz} Hz cannot be a frequency`);
  }

  /** Checks that nothing is left. */
  end(): void {
    if (this.next() !== undefined) throw this.error('there is more data than the header promises');
  }

  error(problem: string, line = this.number): InputError {
    return errorAt(this.source, line || undefined, problem);
  }
}
