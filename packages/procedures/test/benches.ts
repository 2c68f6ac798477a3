import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readArray, readBench, writeBench } from '@beambench/formats';
import { startVirtualBench } from '@beambench/virtual-bench';
import { onTestFinished } from 'vitest';

export const design = readArray({
  name: 'example',
  content: readFileSync(new URL('../../../examples/random-30.yaml', import.meta.url)),
});

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'beambench-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** `benchWith` gives its BENCH file with some keys of some roles changed. */
export async function virtualBench(options) {
  const virtual = await startVirtualBench(design, options);
  onTestFinished(virtual.close);
  const benchWith = (changes = {}) => {
    const changed = Object.entries(changes).map(([role, keys]) => [
      role,
      { ...virtual.benchFile[role], ...keys },
    ]);
    return readBench({
      name: 'bench.yaml',
      content: writeBench({ ...virtual.benchFile, ...Object.fromEntries(changed) }),
    });
  };
  return { ...virtual, benchWith };
}
