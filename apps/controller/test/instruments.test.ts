import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readBench } from '@beambench/formats';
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
    // SHIFT on pin 10, mode 0, 24 bits: load RX on the third chip.
    expect(stdout).toContain('04 0A 00 00 18 40 28 01');
  });

  it("shows a text board's commands, whatever its dialect", async () => {
    const address = `serial://${join(scratchFolder(), 'ttyUSB0')}`;
    const beamformer = {
      ...{ driver: 'text-board', address, channels: 12, lineEnd: 'CR', echo: true, identify: '?' },
      ...{ phase: { command: 'P{channel:02d}{code:02X}', bits: 8 }, reply: 'set {channel}' },
      ...{ enable: 'TX 1', safe: 'TX 0' },
    };
    const { json } = await runJson(
      folderWith({ beamformer }),
      'steer',
      EXAMPLE,
      ...BENCH,
      '--scan',
      '0',
      '--dry-run',
    );
    expect(json.steps.map(({ text }) => text).join('')).toMatch(/^\?\rP0100\r(P\d\d00\r){11}TX 1\r$/);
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

  it.each(['adar1000', 'shift-registers', 'text-board'])(
    'puts an array behind the board of %s.yaml',
    async (name) => {
      const cwd = await simulated(EXAMPLE, '--bench', example(name));
      const { json } = await runJson(
        cwd,
        'measure',
        EXAMPLE,
        ...BENCH,
        '--scan',
        '12',
        '--angles',
        '10:14:1',
      );
      expect(json.cuts[0].measured.peakDeg).toBeCloseTo(12, 0);
    },
  );

  it('puts an array behind parts with words of their own', async () => {
    const { vna, positioner } = readBench({
      name: 'b.yaml',
      content: readFileSync(example('adar1000')),
    }).written;
    const beamformer = {
      ...{ driver: 'shift-register', address: 'serial:///dev/ttyACM0', channels: 12 },
      phase: { part: 'custom', word: 'A3 A2 A1 A0 1 !D0 !D1 !D2 !D3 !D4', stepDeg: -11.25, latch: 9 },
      attenuation: { part: 'adrf5720', stepDb: 0.25, chained: true, latch: 8 },
    };
    const cwd = await simulated(
      EXAMPLE,
      '--bench',
      join(folderWith({ beamformer, vna, positioner }), 'bench.yaml'),
    );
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
