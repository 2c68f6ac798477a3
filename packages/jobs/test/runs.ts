import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Leaves a finished run with only its first readings, and no checks of the bench. */
export function cutShort(folder, readings) {
  const edit = (name, change) =>
    writeFileSync(join(folder, name), change(readFileSync(join(folder, name), 'utf8')));
  edit('readings.jsonl', (text) => `${text.split('\n').slice(0, readings).join('\n')}\n`);
  edit('run.json', (text) => text.replace('"done"', '"interrupted"'));
  rmSync(join(folder, 'references.jsonl'), { force: true });
}
