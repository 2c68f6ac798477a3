// What a watchdog did, kept for whoever next takes the same bench.
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { digestOf } from './socket-lock.js';

function fileOf(places: readonly string[]): string {
  return join(homedir(), '.beambench', `watchdog-${digestOf(places.join('\n'))}.txt`);
}

/** Never rejects: a full disk must not keep the bench from getting safe. */
export async function leaveNote(places: readonly string[], note: string): Promise<void> {
  try {
    await mkdir(dirname(fileOf(places)), { recursive: true });
    await writeFile(fileOf(places), `${note}\n`);
  } catch {
    // There is no one to tell.
  }
}

/** A note is given once. */
export async function takeNote(places: readonly string[]): Promise<string | undefined> {
  try {
    const note = await readFile(fileOf(places), 'utf8');
    await rm(fileOf(places)).catch(() => undefined);
    return note.trimEnd();
  } catch {
    return undefined;
  }
}
