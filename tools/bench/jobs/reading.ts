import { strict as assert } from 'node:assert';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readNetwork } from '@beambench/formats';
import { CLI, fastestMs, type Result } from '../timing.js';
import { DIALECTS, touchstoneText } from '../touchstone-text.js';

const RUNS = 7;
const POINTS = 20_001;
const REPORT_USAGE =
  'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))';

/** A 13 MB four-port, from its bytes, against splitting its decoded text and calling `Number` on each token. */
export async function reading(): Promise<Result> {
  const ratios: Record<string, number> = {};
  const figures: Record<string, number> = {};
  for (const [name, dialect] of Object.entries(DIALECTS)) {
    const content = Buffer.from(touchstoneText(POINTS, dialect));
    const [text, source] = [content.toString(), { name: 'large.s4p', content }];
    assert.equal(readNetwork(source).frequenciesHz.length, POINTS);
    const splitMs = await fastestMs(RUNS, () => text.split(/\s+/).map(Number));
    const ms = await fastestMs(RUNS, () => readNetwork(source));
    ratios[`${name}Reading`] = splitMs / ms;
    Object.assign(figures, {
      [`${name}FileMegabytes`]: content.length / 1e6,
      [`${name}SplitMs`]: splitMs,
      [`${name}ReadingMs`]: ms,
    });
  }
  return { ratios, figures };
}

/** `beambench inspect` on a 130 MB four-port and on a tenth of it: the whole process's peak memory and CPU time. */
export function readingLarge(): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), 'beambench-'));
  const figures: Record<string, number> = {};
  try {
    for (const [name, points] of Object.entries({ tenth: POINTS, large: 10 * POINTS })) {
      const path = join(folder, `${name}.s4p`);
      writeFileSync(path, touchstoneText(points, DIALECTS.analyser));
      const args = ['--import', REPORT_USAGE, CLI, 'inspect', path, '--json'];
      const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
      assert.equal((JSON.parse(stdout) as { points: number }).points, points);
      const usage = JSON.parse(stderr) as NodeJS.ResourceUsage;
      figures[`${name}FileMegabytes`] = statSync(path).size / 1e6;
      figures[`${name}InspectMegabytes`] = (usage.maxRSS * 1024) / 1e6;
      figures[`${name}InspectCpuMs`] = (usage.userCPUTime + usage.systemCPUTime) / 1e3;
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  return Promise.resolve({ ratios: {}, figures });
}
