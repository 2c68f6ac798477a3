import { calibrate, measure, readRun } from '@beambench/procedures';
import { serveDevice } from '@beambench/virtual-bench';
import { expect, it, onTestFinished } from 'vitest';
import { design, scratchFolder, virtualBench } from './benches.js';

/** Each instrument behind a port that counts its connections, and can cut them. */
async function cabledBench() {
  const { benchWith, devices } = await virtualBench({ name: 'ideal', isInstant: true });
  const [sockets, changes, servers] = [{}, {}, {}];
  for (const [role, device] of Object.entries(devices)) {
    sockets[role] = [];
    servers[role] = await serveDevice((socket) => device(sockets[role][sockets[role].push(socket) - 1]));
    onTestFinished(servers[role].close);
    changes[role] = { address: servers[role].address };
  }
  const warnings = [];
  const bench = { ...benchWith(changes), access: { warn: (text) => warnings.push(text) } };
  return { bench, sockets, servers, warnings };
}

it.each(['vna', 'beamformer', 'positioner'])(
  'connects only the %s again after its link drops, and goes on',
  async (role) => {
    const job = { scansDeg: [5], anglesDeg: [-4, 0, 4, 8] };
    const [right] = await measure(design, (await cabledBench()).bench, { ...job, folder: scratchFolder() });
    const { bench, sockets, warnings } = await cabledBench();
    const onProgress = (done) => done === 2 && sockets[role].length === 1 && sockets[role][0].destroy();
    const [cut] = await measure(design, bench, { ...job, folder: scratchFolder(), onProgress });

    expect(cut.pattern).toEqual(right.pattern);
    expect(Object.entries(sockets).map(([name, { length }]) => length - Number(name === role))).toEqual([
      1, 1, 1,
    ]);
    expect(warnings).toEqual([expect.stringMatching(/dropped the connection.* Connecting again \(1 of 4\)/)]);
  },
);

it('gives up on an instrument that stays away, keeps the readings, and makes the others safe', async () => {
  const { bench, servers, warnings } = await cabledBench();
  const folder = scratchFolder();
  const onProgress = (done) => done === 3 && void servers.beamformer.close();
  await expect(calibrate(design, bench, { folder, onProgress })).rejects.toThrow('the beamformer');
  expect((await readRun(folder)).readings.length).toBeGreaterThanOrEqual(3);
  expect(warnings.filter((text) => text.includes('Connecting again'))).toHaveLength(4);
  expect(warnings).toContain("the VNA's source has been switched off, and is left off");
});
