import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { runJson, start } from './cli.js';
import { BENCH, folderWith, until } from './killed.js';

it.each([
  [{ driver: 'rigol-dp832' }, { output: 2 }, 12],
  [{ driver: 'keysight-e3631a' }, { output: 3, minVolts: -15, maxVolts: 0 }, -12],
  [{ driver: 'keithley-2400' }, { output: 1, maxVolts: 100 }, 60],
  [{ driver: 'ad5504', select: 10, rangeVolts: 60 }, { output: 'C' }, 12],
  [{ driver: 'ad5676', select: 10, rangeVolts: 2.5, gain: -8, offsetVolts: 15 }, { output: 7 }, 12],
  [{ driver: 'mcp4728', i2cAddress: 0x61, rangeVolts: 2.048, gain: 8 }, { output: 'D' }, 12],
])('rehearses %o with --dry-run and simulate', async (keys, load, volts) => {
  const channels = [{ name: 'low', maxVolts: 15, slewVoltsPerSecond: 2000, ...load }];
  const cwd = folderWith({ bias: { ...keys, address: 'serial:///no/such/port', channels } });
  start(cwd, 'simulate', ...BENCH, '--out', 'virtual.yaml');
  expect(await runJson(cwd, 'bias', ...BENCH, `low=${volts}`, '--dry-run')).toMatchObject({
    code: 0,
    json: { dryRun: true },
  });
  await until(() => existsSync(join(cwd, 'virtual.yaml')));
  expect(await runJson(cwd, 'bias', '--bench', 'virtual.yaml', `low=${volts}`)).toMatchObject({
    code: 0,
    stderr: '',
    json: { channels: [{ volts: expect.closeTo(volts, 1) }] },
  });
});
