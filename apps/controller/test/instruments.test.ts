import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serveDevice, virtualAnalyser, virtualBridge } from '@beambench/virtual-bench';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { EXAMPLE, ROOT, run, runJson, scratchFolder, start } from './cli.js';
import { plainSupply } from './plain-supply.js';

const BENCH = ['--bench', 'bench.yaml'];
const LOAD = { name: 'low', maxVolts: 15, slewVoltsPerSecond: 200 };
const example = (name) => `${ROOT}examples/benches/${name}.yaml`;

function folderWith(roles) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'bench.yaml'), JSON.stringify({ version: 1, ...roles }));
  return cwd;
}

async function serve(device) {
  const { address, close } = await serveDevice(device);
  onTestFinished(close);
  return address;
}

describe('doctor', () => {
  it('explains each instrument that is wrong, and leaves held bias alone', async () => {
    const supply = await plainSupply([{ volts: 7, isOn: true }]);
    const unplugged = join(scratchFolder(), 'ttyUSB0');
    const cwd = folderWith({
      bias: { driver: 'rigol-dp832', address: supply.address, channels: [{ ...LOAD, output: 1 }] },
      beamformer: {
        driver: 'adar1000',
        address: await serve(virtualBridge([]).device),
        select: 10,
        channels: 4,
      },
      vna: { driver: 'keysight-ena', address: await serve(virtualAnalyser('keysight-pna', () => undefined)) },
      positioner: { driver: 'grbl', address: `serial://${unplugged}`, minDeg: -90, maxDeg: 90 },
    });
    const { code, json } = await runJson(cwd, 'doctor', ...BENCH);
    expect(code).toBe(3);
    expect(json.ports).toBeInstanceOf(Array);
    expect(json.instruments).toMatchObject([
      {
        role: 'bias',
        ok: true,
        identity: expect.stringContaining('DP832'),
        notes: ['channel "low" is live, at 7 V'],
      },
      { role: 'beamformer', ok: false, problem: expect.stringContaining('no ADAR1000 with address 0') },
      { role: 'vna', ok: false, problem: expect.stringContaining('Use the driver keysight-pna') },
      { role: 'positioner', ok: false, problem: expect.stringContaining('is not plugged in') },
    ]);
    expect(supply.seen.flat()).toHaveLength(3);
  });

  it('finds a DAC that is not there, and limits that its output cannot reach', async () => {
    const address = await serve(virtualBridge([]).device);
    const bias = {
      driver: 'ad5676',
      address,
      select: 10,
      rangeVolts: 2.5,
      channels: [{ ...LOAD, output: 0 }],
    };
    expect(await run(folderWith({ bias: { ...bias, gain: 8 } }), 'doctor', ...BENCH)).toMatchObject({
      code: 3,
      stdout: expect.stringMatching(/FAILED +bias.*\n.*channel "low" cannot be read/),
    });
    expect(await run(folderWith({ bias: { ...bias, gain: 4 } }), 'doctor', ...BENCH)).toMatchObject({
      code: 2,
      stdout: expect.stringContaining('reaches only 0 V to 9.99'),
    });
  });
});

describe('--dry-run', () => {
  it('shows the bytes of a real run, and makes no connection', async () => {
    const supply = await plainSupply();
    const cwd = folderWith({
      bias: { driver: 'rigol-dp832', address: supply.address, channels: [{ ...LOAD, output: 1 }] },
    });
    const { code, json } = await runJson(cwd, 'bias', ...BENCH, 'low=5', '--dry-run');
    expect(code).toBe(0);
    const settings = json.steps.flatMap(({ text }) => /^:SOUR:VOLT (.*)\n$/.exec(text)?.[1] ?? []);
    expect(settings).toEqual(['0', '2', '4', '5']);
    expect(supply.sockets).toEqual([]);
  });

  it("shows a bridge's frames", async () => {
    const address = `serial://${join(scratchFolder(), 'ttyACM0')}`;
    const cwd = folderWith({ beamformer: { driver: 'adar1000', address, select: 10, channels: 12 } });
    const { code, stdout } = await run(cwd, 'steer', EXAMPLE, ...BENCH, '--scan', '0', '--dry-run');
    expect(code).toBe(0);
    // SHIFT on pin 10, mode 0, 24 bits: load RX on all chips.
    expect(stdout).toContain('04 0A 00 00 18 08 28 01');
  });
});

describe('simulate', () => {
  async function simulated(...args) {
    const cwd = scratchFolder();
    const { output, child } = start(cwd, 'simulate', ...args, '--out', 'bench.yaml');
    await vi.waitUntil(() => output.stdout.includes('Wrote') || child.exitCode !== null, 60_000);
    expect(output.stdout).toContain('Wrote');
    return cwd;
  }

  it.each(['adar1000', 'shift-registers'])('puts an array behind the chips of %s.yaml', async (name) => {
    const cwd = await simulated(EXAMPLE, '--bench', example(name));
    const { json } = await runJson(cwd, 'measure', EXAMPLE, ...BENCH, '--scan', '12', '--angles', '10:14:1');
    expect(json.cuts[0].measured.peakDeg).toBeCloseTo(12, 0);
  });

  it.each([[['--bench', 'virtual:dual-band']], [['dual-band', '--bench', example('varactors-dac')]]])(
    'serves an antenna that can be tuned (%#)',
    async (args) => {
      const { code, json } = await runJson(
        await simulated(...args),
        'tune',
        ...BENCH,
        '--target',
        '850MHz',
        '--target',
        '1.9GHz',
      );
      expect(code).toBe(0);
      expect(json.resonancesHz.map((hz) => hz / 1e7)).toEqual([85, 190].map((n) => expect.closeTo(n, 0)));
    },
  );

  it('refuses an array that does not fit the board', async () => {
    expect(
      await run(scratchFolder(), 'simulate', EXAMPLE, '--bench', example('analogue-shifters')),
    ).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('needs 12 beamformer channels, and the bench has 4'),
    });
  });
});
