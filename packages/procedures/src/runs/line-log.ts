// A file of JSON lines that only grows, unless its end is in doubt.
import {
  appendFileSync,
  closeSync,
  fdatasyncSync,
  openSync,
  readFileSync,
  statSync,
  truncateSync,
} from 'node:fs';
import { type Reading, readReadings } from '@beambench/formats';
import { unwritable } from './folder.js';

export interface LineLog {
  readonly path: string;
  /** What it held when it was opened, less any last line that was cut off while being written. */
  readonly earlier: readonly Reading[];
  /** Returns once the line is on disk. */
  readonly append: (line: object) => void;
  /** Cuts it to its first lines, after giving the rest to `save`. */
  readonly keep: (count: number, save?: (rest: Buffer) => void) => void;
  readonly close: () => void;
}

function contentOf(path: string): Buffer {
  return statSync(path, { throwIfNoEntry: false }) ? readFileSync(path) : Buffer.alloc(0);
}

/** The file is made by its first line. */
export function openLineLog(path: string, isDurable: boolean): LineLog {
  let file: number | undefined;
  function writing(write: () => void): void {
    try {
      write();
    } catch (error) {
      throw unwritable(path, error);
    }
  }
  const keep: LineLog['keep'] = (count, save) => {
    const content = contentOf(path);
    let end = 0;
    for (let line = 0; line < count; line++) end = content.indexOf('\n', end) + 1;
    if (end === content.length) return;
    writing(() => {
      save?.(content.subarray(end));
      truncateSync(path, end);
    });
  };

  const content = contentOf(path);
  const earlier = readReadings({ name: path, content: content.subarray(0, content.lastIndexOf('\n') + 1) });
  keep(earlier.length);
  return {
    path,
    earlier,
    append: (line) => {
      writing(() => {
        appendFileSync((file ??= openSync(path, 'a')), `${JSON.stringify(line)}\n`);
        if (isDurable) fdatasyncSync(file);
      });
    },
    keep,
    close: () => {
      if (file !== undefined) closeSync(file);
    },
  };
}

/** For a job with no run folder. */
export const NO_LOG: LineLog = {
  path: '',
  earlier: [],
  append: () => undefined,
  keep: () => undefined,
  close: () => undefined,
};
