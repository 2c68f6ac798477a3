/** `npm run bench -- [--json] [JOB... | all]`. Run it on an idle machine. */
import { readdir } from 'node:fs/promises';
import { parseArgs } from 'node:util';
import type { Result } from './timing.js';

/** Every export of every file in `jobs/` is a job. */
const JOBS: Partial<Record<string, () => Promise<Result>>> = {};
for (const file of await readdir(new URL('jobs', import.meta.url)))
  Object.assign(JOBS, await import(`./jobs/${file}`));

/** Without a name. The rest take many minutes. */
const HEADLINE = ['search', 'threads', 'lattice', 'irregular', 'reading', 'startup'];

const { values, positionals } = parseArgs({ options: { json: { type: 'boolean' } }, allowPositionals: true });
const ratios: Record<string, number> = {};
const figures: Record<string, number> = {};
const named = positionals.includes('all') ? Object.keys(JOBS) : positionals;
for (const name of named.length > 0 ? named : HEADLINE) {
  const job = JOBS[name];
  if (!job) {
    console.error(`there is no job "${name}"; there are ${Object.keys(JOBS).join(', ')}`);
    process.exit(2);
  }
  const result = await job();
  Object.assign(ratios, result.ratios);
  Object.assign(figures, result.figures);
}

if (values.json) console.log(JSON.stringify({ ratios, figures }));
else {
  for (const [name, ratio] of Object.entries(ratios))
    console.log(`${name.padEnd(24)}${ratio.toFixed(2).padStart(10)}×`);
  console.log();
  for (const [name, figure] of Object.entries(figures))
    console.log(`${name.padEnd(24)}${figure.toPrecision(4).padStart(10)}`);
}
