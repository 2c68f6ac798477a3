import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { referencePages } from '../../../tools/reference/pages.js';
import { ROOT, run } from './cli.js';

const folder = `${ROOT}docs/reference/`;
const stored = Object.fromEntries(
  readdirSync(folder).map((name) => [name, readFileSync(folder + name, 'utf8')]),
);

it('the reference pages are what the definitions give', async () => {
  expect(stored, 'they are stale: run `npm run reference`').toEqual(await referencePages());
});

it('their index lists every command', async () => {
  const namesIn = (text, pattern) => [...text.matchAll(pattern)].map(([, name]) => name);
  const commands = namesIn((await run(ROOT, '--help')).stdout, /^ {2}(?!help)([a-z][\w-]*) /gm);
  expect(namesIn(stored['README.md'], /^- \[`(.*?)`/gm).sort()).toEqual(commands.sort());
});
