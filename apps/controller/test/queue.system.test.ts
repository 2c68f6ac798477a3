import { once } from 'node:events';
import { createServer } from 'node:net';
import { Redis } from 'ioredis';
import { expect, it, onTestFinished, vi } from 'vitest';
import { startProgram } from '../../../packages/instruments/test/system.js';
import { runJson, scratchFolder, start } from './cli.js';

const SEARCH = ['search', '--groups', '2:7,3:7,4:8', '--best', '5'];
const PATIENCE = { timeout: 90_000, interval: 10 };

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

async function startRedis(port) {
  const args = ['--bind', '127.0.0.1', '--port', String(port), '--save', '', '--dir', scratchFolder()];
  const server = startProgram('redis-server', 'redis-server', args);
  const client = new Redis(port, '127.0.0.1', { maxRetriesPerRequest: null }).on('error', () => undefined);
  onTestFinished(() => client.disconnect());
  await client.ping();
  const count = (state) => client.llen(`bull:beambench-shards:${state}`);
  return { server, address: `redis://127.0.0.1:${port}`, count };
}

async function startWorker(cwd, address) {
  const worker = start(cwd, 'worker', '--queue', address, '--threads', '1', '--json');
  await vi.waitUntil(() => worker.output.stderr.includes('taking shards'), PATIENCE);
  return worker;
}

const answerOf = ({ searchMs: _, warnings: __, ...answer }) => answer;

it('gives the local answer from two workers, one of them killed in the middle of a shard', async () => {
  const cwd = scratchFolder();
  const { address, count } = await startRedis(await freePort());
  const doomed = await startWorker(cwd, address);
  const search = start(cwd, ...SEARCH, '--queue', address, '--json');

  // Frozen while it is the only worker, so whatever is active is in its hands.
  await vi.waitUntil(async () => {
    doomed.child.kill('SIGCONT');
    if ((await count('active')) === 0) return false;
    doomed.child.kill('SIGSTOP');
    return (await count('active')) > 0;
  }, PATIENCE);
  const survivor = await startWorker(cwd, address);
  doomed.child.kill('SIGKILL');

  const [queued, local] = await Promise.all([search.ended, runJson(cwd, ...SEARCH, '--threads', '1')]);
  expect([queued.code, local.json.exact]).toEqual([0, true]);
  expect(answerOf(JSON.parse(queued.stdout))).toEqual(answerOf(local.json));
  expect(await count('active')).toBe(0);

  survivor.child.kill('SIGINT');
  const { code, stdout } = await survivor.ended;
  expect(code).toBe(0);
  expect(JSON.parse(stdout).orders).toBeGreaterThan(0);
});

it('waits for a worker, and sends its shards again when Redis restarts empty', async () => {
  const [cwd, port] = [scratchFolder(), await freePort()];
  const { address, server } = await startRedis(port);
  const search = start(cwd, 'search', '--groups', '2:5,3:5,4:5', '--queue', address, '--json');
  await vi.waitUntil(() => search.output.stderr.includes('waiting for a worker'), PATIENCE);
  server.kill('SIGKILL');
  await vi.waitUntil(() => search.output.stderr.includes('lost Redis'), PATIENCE);
  await startRedis(port);
  await startWorker(cwd, address);
  expect(JSON.parse((await search.ended).stdout)).toMatchObject({
    exact: true,
    maxScanDeg: 12.1,
    ordersDone: 756_756,
  });
});

it('takes its shards back on Ctrl-C', async () => {
  const { address, count } = await startRedis(await freePort());
  const search = start(scratchFolder(), ...SEARCH, '--queue', address, '--json');
  await vi.waitUntil(async () => (await count('wait')) > 0, PATIENCE);
  search.child.kill('SIGINT');
  const { code, stdout } = await search.ended;
  expect([code, JSON.parse(stdout).exact, await count('wait')]).toEqual([130, false, 0]);
});

it('refuses a wrong password without repeating it', async () => {
  const port = await freePort();
  const args = ['--bind', '127.0.0.1', '--port', String(port), '--save', '', '--requirepass', 'right'];
  startProgram('redis-server', 'redis-server', args);
  await vi.waitFor(async () => {
    const { code, stderr } = await runJson(
      scratchFolder(),
      'worker',
      '--queue',
      `redis://:hunter2@127.0.0.1:${port}`,
    );
    expect(code).toBe(2);
    expect(stderr).toMatch(/cannot use Redis at redis:\/\/127.0.0.1:\d+: WRONGPASS/);
    expect(stderr).not.toContain('hunter2');
  }, 60_000);
});
