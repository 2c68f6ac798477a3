// The manual's examples are run. Blocks marked `shell` need hardware or time, so only their flags are checked.
import { execFile } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { readAntenna, readArray, readBench, readCalibration } from '@beambench/formats';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { ROOT, run, scratchFolder } from './cli.js';
import { served } from './served.js';

const execute = promisify(execFile);
const PAGES = [
  'README.md',
  ...readdirSync(`${ROOT}docs`)
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

const REFERENCE = readdirSync(`${ROOT}docs/reference`).map((name) => `docs/reference/${name}`);

const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');
const blocksOf = (page) =>
  [...textOf(page).matchAll(/^```(\w*)\n(.*?)^```/gms)].map(([, kind, code]) => ({ kind, code }));
const commandsIn = (code) =>
  code
    .replaceAll('\\\n', ' ')
    .split('\n')
    .filter((line) => line.startsWith('beambench '));

function userFolder() {
  const cwd = scratchFolder();
  cpSync(`${ROOT}examples`, join(cwd, 'examples'), { recursive: true });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(ROOT, join(cwd, 'node_modules/beambench'));
  return cwd;
}

async function tryBlock({ kind, code }, cwd) {
  if (kind === 'sh') {
    for (const line of commandsIn(code))
      await execute('sh', ['-c', line.replace('beambench', `"${process.execPath}" "${ROOT}dist/cli.js"`)], {
        cwd,
      });
  } else if (kind === 'shell') {
    for (const line of commandsIn(code)) {
      const { stdout } = await run(cwd, line.split(' ')[1], '--help');
      expect(stdout, line).toContain(`Usage: beambench ${line.split(' ')[1]}`);
      for (const [flag] of line.replace(/#.*/, '').matchAll(/(?<= )--[a-z-]+/g))
        expect(stdout, line).toMatch(new RegExp(`${flag}[ \n]`));
    }
  } else if (kind === 'yaml' && /^(#.*\n)*version:/.test(code)) {
    const name = /^# (\S+\.yaml)\n/.exec(code)?.[1];
    if (name) writeFileSync(join(cwd, name), code);
    const file = parse(code);
    const read = file.arms ? readAntenna : file.feed ? readArray : file.points ? readCalibration : readBench;
    read({
      name: name ?? 'an example',
      content: code,
    });
  } else if (kind === 'js') {
    writeFileSync(join(cwd, 'example.mjs'), code);
    await execute(process.execPath, ['example.mjs'], { cwd });
  } else if (kind === 'python') {
    const env = { ...process.env, PYTHONPATH: `${ROOT}clients/python` };
    await execute('python3', ['-c', code, String((await served([], cwd)).url)], { cwd, env });
  }
}

describe.each([...PAGES, ...REFERENCE])('%s', (page) => {
  it('has examples that work', async () => {
    const cwd = userFolder();
    for (const block of blocksOf(page)) await tryBlock(block, cwd);
  });

  it('has links that lead somewhere', () => {
    for (const [, file, anchor] of textOf(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]+))?\)/g)) {
      const target = file ? join(dirname(page), file) : page;
      expect(existsSync(join(ROOT, target)), target).toBe(true);
      if (!anchor) continue;
      const anchors = [...textOf(target).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
      expect(anchors, target).toContain(anchor);
    }
  });
});

it('the manual shows every command, and the README lists every page', async () => {
  const commands = [...(await run(ROOT, '--help')).stdout.matchAll(/^ {2}([a-z][\w-]*) {2}/gm)].map(
    ([, name]) => name,
  );
  expect(commands).toContain('demo');
  const manual = PAGES.map(textOf).join('\n');
  expect(commands.filter((name) => !manual.includes(`beambench ${name}`))).toEqual([]);
  expect(PAGES.slice(1).filter((page) => !textOf('README.md').includes(`(${page})`))).toEqual([]);
});
