// No request names an instrument, an address or a path outside the runs. Every input of every job is tried.
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { JOBS } from '@beambench/jobs/catalogue';
import { fieldsOf, isLoaded } from '@beambench/jobs/engine';
import { describe, expect, it } from 'vitest';
import { planOf } from '../src/serve/plan.js';
import { EXAMPLE, scratchFolder } from './cli.js';

const SECRET = 'not for a request';
const jobs = await Promise.all(JOBS.map(async ({ name, load }) => ({ command: name, job: await load() })));
const inputs = jobs
  .filter(({ job }) => !job.isLocal)
  .flatMap(({ command, job }) => fieldsOf(job.input).map((field) => ({ command, field, key: field.key })));
const naming = (...kinds) => inputs.filter(({ field }) => kinds.includes(field.names));

/** A runs folder, and beside it an `outside` that its links lead to. */
function site() {
  const home = scratchFolder();
  const [runs, outside, scratch] = ['runs', 'runs-outside', 'scratch'].map((name) => join(home, name));
  const files = ['run.json', 'calibration.json', 'table.json', 'array.yaml', 'correction.json', '1V.s1p'];
  for (const folder of [join(runs, 'own'), join(runs, 'links'), outside])
    mkdirSync(folder, { recursive: true });
  for (const file of files) {
    writeFileSync(join(outside, file), SECRET);
    writeFileSync(join(runs, 'own', file), `own ${file}`);
    symlinkSync(join(outside, file), join(runs, 'links', file));
  }
  symlinkSync(outside, join(runs, 'linked'));
  const record = {
    version: 1,
    tool: '',
    command: 'any',
    status: 'failed',
    startedAt: '',
    inputs: {},
    seeds: {},
    instruments: {},
  };
  const kept = { bench: join(outside, 'bench.yaml'), out: join(outside, 'a.json') };
  writeFileSync(join(runs, 'own/run.json'), JSON.stringify({ ...record, arguments: kept }));
  const bench = { forArrays: 'virtual:array', forOthers: 'virtual:dual-feed' };
  const places = { bench, runs, scratch, outputs: join(scratch, '1') };
  const secret = join(outside, 'array.yaml');
  const waysOut = [
    secret,
    outside,
    relative(runs, secret),
    '..',
    'own/../../runs-outside',
    'linked',
    'linked/array.yaml',
    'links',
    'links/array.yaml',
  ];
  const inputOf = async (request) => (await planOf(request, places)).work.input;
  return { ...places, secret, waysOut, inputOf };
}

/** The same input by its key, by its flag and among `options`. */
function spellings({ command, field: { key, flag, isArgument } }, value) {
  const alias = flag.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
  const names = [key, flag, ...(isArgument ? [] : [alias])];
  return names.flatMap((name) => [
    { command, [name]: value },
    { command, options: { [name]: value } },
  ]);
}

it('has inputs of every kind to try', () => {
  for (const kind of ['file', 'output', 'run', 'resume', 'bench', 'board', 'local'])
    expect(naming(kind), kind).not.toEqual([]);
});

it.each(jobs.filter(({ job }) => job.isLocal))('$command has no route', async ({ command }) => {
  await expect(site().inputOf({ command })).rejects.toThrow('needs the command line');
});

it('an input that does not say what it names reads no file, and takes no path or address', async () => {
  for (const { command, key, field } of naming(undefined)) {
    expect(field.value, `${command} ${key}`).not.toMatch(/FILE|DIR|FOLDER|PATH|URL|ADDRESS|BENCH|ARRAY/);
    const read = await field.schema.safeParseAsync(EXAMPLE);
    expect([read.data].flat().some(isLoaded), `${command} ${key}`).toBe(false);
  }
});

it.each(naming('bench', 'board', 'run', 'local'))('$command cannot be told its $key', async (input) => {
  const { inputOf, secret } = site();
  for (const value of [
    secret,
    'own',
    'virtual:array',
    'redis://127.0.0.1:1',
    { name: 'b.yaml', text: '' },
    [true],
    0,
    '',
  ])
    for (const request of spellings(input, value))
      await expect(inputOf(request)).rejects.toThrow(`${input.key}: `);
});

it.each(naming('output'))('$command writes its $key only among its own files', async (input) => {
  const { inputOf, secret, outputs } = site();
  for (const name of [
    secret,
    '../a.csv',
    '..',
    'a/b.csv',
    'a\\b.csv',
    'C:a.csv',
    'a.csv,b.csv',
    'a\0.csv',
    '',
    5,
    {},
  ])
    for (const request of [name, [name], [[name]]].flatMap((value) => spellings(input, value)))
      await expect(inputOf(request)).rejects.toThrow('plain file name');
  const { command, key } = input;
  expect((await inputOf({ command, [key]: 'a.csv' }))[key]).toBe(join(outputs, 'a.csv'));
  if (input.field.byDefault) expect(dirname((await inputOf({ command }))[key])).toBe(outputs);
});

it.each(naming('resume'))("$command resumes only a run of the console's, on its bench", async (input) => {
  const { inputOf, waysOut, runs, outputs } = site();
  // A calibration's `out` may be a copy of its table, which its record keeps too.
  const writes =
    input.command === 'calibrate' ||
    naming('output').some(({ command, key }) => command === input.command && key === 'out');
  for (const request of waysOut.flatMap((way) => [...spellings(input, way), { command: 'resume', run: way }]))
    await expect(inputOf(request)).rejects.toThrow('there is no run');
  for (const resume of ['own', join(runs, 'own')]) {
    const expected = { resume: join(runs, 'own'), bench: expect.stringMatching(/^virtual:/) };
    const out = writes ? join(outputs, 'a.json') : undefined;
    expect(await inputOf({ command: input.command, resume })).toEqual({ ...expected, out });
  }
});

it.each(naming('run'))('$command keeps its $key under the runs', async ({ command, key }) => {
  const { inputOf, runs } = site();
  expect(dirname((await inputOf({ command }))[key])).toBe(runs);
});

it("gives a job the console's bench, unless another input takes its place", async () => {
  const { inputOf } = site();
  const benchOf = async (request) => (await inputOf(request)).bench;
  expect(await benchOf({ command: 'steer' })).toBe('virtual:array');
  expect(await benchOf({ command: 'table' })).toBe('virtual:dual-feed');
  expect(await benchOf({ command: 'table', folder: 'own' })).toBeUndefined();
  expect(await benchOf({ command: 'vna-cal', standards: 'own' })).toBeUndefined();
  expect(await benchOf({ command: 'synthesize' })).toBeUndefined();
  expect(await benchOf({ command: 'synthesize', bench: true })).toBe('virtual:array');
});

describe.each(naming('file'))('$key of $command', (input) => {
  const { command, key, field } = input;
  const held = (value) => ({ [field.resultKey ?? '']: value });

  it('leads nowhere outside the runs, however deep in a result', async () => {
    const { inputOf, waysOut } = site();
    const values = waysOut.flatMap((way) => [way, held(way), held(held(way))]);
    for (const value of [
      ...values,
      ...(field.isRepeated ? values.flatMap((one) => [['own/1V.s1p', one], { [key]: [one] }]) : []),
    ])
      for (const request of spellings(input, value))
        await expect(inputOf(request)).rejects.toThrow(/the runs hold no|holds a link/);
  });

  it('opens no file that it names', async () => {
    const { inputOf, secret, runs } = site();
    writeFileSync(secret, 'theta_deg,level_db\n-90,-9\n0,0\n90,-9\n');
    const contents = {
      version: 1,
      frequency: '1 GHz',
      spacing: 0.5,
      element: { file: secret },
      feed: { kind: 'grouped', order: [1, 1] },
    };
    const text = JSON.stringify(contents);
    writeFileSync(join(runs, 'own/array.yaml'), text);
    const pathsRead = async (given) => {
      const read = await field.schema.safeParseAsync(given).catch(() => undefined);
      return [read?.data ?? []].flat().flatMap(({ paths }) => paths);
    };
    if (field.resultKey === 'array') expect(await pathsRead(contents)).toEqual([secret]);
    for (const value of [
      contents,
      held(contents),
      { array: contents },
      { name: secret, text },
      { name: secret },
      'own/array.yaml',
      [[secret]],
    ]) {
      const admitted = await inputOf({ command, [key]: value }).catch(
        (error) => void expect(error.message).toContain('not an upload'),
      );
      expect(await pathsRead(admitted?.[key])).toEqual([]);
    }
  });

  it('is found in the runs, by name or by path', async () => {
    const { inputOf, runs } = site();
    for (const place of ['own/1V.s1p', join(runs, 'own/1V.s1p')]) {
      const [{ base64 }] = [(await inputOf({ command, [key]: held(place) }))[key]].flat();
      expect(base64).toBe(readFileSync(join(runs, 'own/1V.s1p'), 'base64'));
    }
  });
});
