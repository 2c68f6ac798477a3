import { readFileSync } from 'node:fs';
import { JOBS } from '@beambench/jobs/catalogue';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect, it } from 'vitest';
import { EXAMPLE, ROOT } from './cli.js';
import { served } from './served.js';

const array = readFileSync(EXAMPLE, 'utf8');
const cut = { name: 'cut.csv', text: 'theta_deg,level_db\n-2,-4\n-1,-1\n0,0\n1,-1\n2,-4\n' };
const REQUEST = '#/paths/~1api~1jobs/post/requestBody/content/application~1json/schema';

async function described() {
  const server = await served();
  const document = await server.call('openapi.json');
  const ajv = new Ajv2020({ strict: false }).addSchema(document, 'api');
  return {
    ...server,
    document,
    ajv,
    fits: (pointer, value) => ajv.validate({ $ref: `api${pointer}` }, value),
  };
}

it('describes the requests that the server takes, and its answers', async () => {
  const { call, fits } = await described();
  for (const request of [
    { command: 'search', groups: '2:3,3:3', sllDb: -12, array },
    { command: 'search', groups: [{ size: 2, count: 3 }, '3:3'], histogram: true, out: 'best.json' },
    { command: 'sheet', array: { name: 'a.yaml', text: array }, permittivity: '2.2', scansDeg: 6 },
    { command: 'sheet', array, permittivity: 1, scansDeg: '0:12:6', resistors: 'E24' },
    { command: 'steer', array, scanDeg: 12, dryRun: true },
    { command: 'measure', array, scansDeg: [0] },
    { command: 'tune', targets: ['850 MHz', '1.9 GHz'] },
    { command: 'compare', measured: cut, simulated: cut, options: { 'reverse-angle': true } },
  ]) {
    expect(fits(REQUEST, request), JSON.stringify(request)).toBe(true);
    const job = await call('jobs?wait', request);
    expect(job.status, job.error).toMatch(/done|unmet/);
    expect(fits('#/components/schemas/Job', job)).toBe(true);
  }
  expect(fits(REQUEST, { command: 'measure', resume: 'one' })).toBe(true);
  expect(fits(REQUEST, { command: 'resume', run: 'one' })).toBe(true);
  expect(fits('#/components/schemas/State', await call('state'))).toBe(true);
  expect(fits('#/components/schemas/Run', (await call('runs')).runs[0])).toBe(true);
});

it('rules out the requests that the server refuses', async () => {
  const { fetched, fits } = await described();
  const sheet = { command: 'sheet', array, permittivity: 1 };
  for (const request of [
    {},
    { command: 'worker' },
    { command: 'sheet', array },
    { command: 'measure', bench: 'virtual:array', array },
    { command: 'calibrate' },
    { command: 'search', groups: '2:3,3:3', checkpoint: 'state.json' },
    { ...sheet, colour: 'red' },
    { ...sheet, resistors: 'E12' },
    { ...sheet, scansDeg: [true] },
    { ...sheet, array: 5 },
    { ...sheet, out: '../sheet.csv' },
  ]) {
    expect(fits(REQUEST, request), JSON.stringify(request)).toBe(false);
    expect((await fetched('jobs', request)).status, JSON.stringify(request)).toBe(400);
  }
});

it('has every job and every documented route, with descriptions and defaults', async () => {
  const { document, ajv } = await described();
  const { schemas } = document.components;
  for (const { name, load } of JOBS) expect(name in schemas, name).toBe(!(await load()).isLocal);
  for (const [name, schema] of Object.entries(schemas)) expect(ajv.validateSchema(schema), name).toBe(true);
  expect(schemas.tolerance.properties.trials).toMatchObject({
    default: 1000,
    description: expect.stringContaining('how many'),
  });

  const documented = [...readFileSync(`${ROOT}docs/console.md`, 'utf8').matchAll(/^\| `(GET|POST) (\S+)`/gm)];
  const routes = Object.entries(document.paths).map(
    ([path, methods]) => `${Object.keys(methods)[0]} ${path.replace(/[{}]/g, '')}`,
  );
  expect(routes.sort()).toEqual(
    documented.map(([, method, path]) => `${method} ${path}`.toLowerCase()).sort(),
  );
});
