import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serveDevice, virtualAd5504, virtualBridge } from '@beambench/virtual-bench';
import { expect, onTestFinished, vi } from 'vitest';
import { scratchFolder } from './cli.js';

export const BENCH = ['--bench', 'bench.yaml'];
export const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 5 });

export async function serve(device) {
  const served = await serveDevice(device);
  onTestFinished(served.close);
  return served;
}

/** A folder with this BENCH file, which is also the home folder, where a watchdog leaves its note. */
export function folderWith(roles) {
  const cwd = scratchFolder();
  vi.stubEnv('HOME', cwd);
  writeFileSync(join(cwd, 'bench.yaml'), JSON.stringify({ version: 1, ...roles }));
  return cwd;
}

/** An AD5504 on a bridge, whose ramp to 15 V would take a quarter of a minute. */
export function slowDac() {
  const dac = virtualAd5504({ select: 10, rangeVolts: 30 });
  const channels = [{ name: 'low', output: 'A', maxVolts: 15, slewVoltsPerSecond: 1 }];
  function expectGentle() {
    dac.history.slice(1).forEach(({ atMs, volts }, n) => {
      const before = dac.history[n];
      expect(Math.abs(volts[0] - before.volts[0])).toBeLessThanOrEqual(
        Math.min(0.1, (atMs - before.atMs) / 1000),
      );
    });
  }
  const entry = { driver: 'ad5504', select: 10, rangeVolts: 30, channels };
  return { dac, device: virtualBridge([dac]).device, entry, expectGentle };
}
