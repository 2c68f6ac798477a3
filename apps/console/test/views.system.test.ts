import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readAntenna, readArray, writeBench } from '@beambench/formats';
import { startVirtualAntenna, startVirtualBench } from '@beambench/virtual-bench';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { EXAMPLE, ROOT, run, scratchFolder } from '../../controller/test/cli.js';
import { until } from '../../controller/test/served.js';
import { launchChromium } from '../../../tools/chromium.js';
import { openConsole } from './browser.js';

let browser;
beforeAll(async () => void (browser = await launchChromium()));
afterAll(() => browser?.close());

const example = (name) => readFileSync(`${ROOT}examples/${name}.yaml`, 'utf8');

/** The BENCH file of stand-in instruments and a table that is turned by hand. */
/** Its file does not say that it is virtual, so it stands for a real one. */
async function manualBench() {
  const bench = await startVirtualBench(readArray({ name: EXAMPLE, content: example('random-30') }));
  onTestFinished(bench.close);
  const file = join(scratchFolder(), 'bench.yaml');
  writeFileSync(
    file,
    writeBench({ ...bench.benchFile, virtual: undefined, positioner: { driver: 'manual' } }),
  );
  return file;
}

it('Design follows the sliders, pins, searches and downloads', async () => {
  const { page, press, sees, rows, shoot } = await openConsole(browser, 'design');
  const editor = page.getByLabel('ARRAY file');
  const column = async (i) => (await rows('Metrics')).map((cells) => cells[i]);
  await until(async () => expect(await column(6)).toEqual(['12.2°']));

  await page.getByRole('slider', { name: 'Scan' }).fill('11.9');
  await page.keyboard.press('ArrowRight');
  await sees('12.0°');
  await until(async () => expect(parseFloat((await column(2))[0])).toBeCloseTo(11.9, 0));
  // Phase shifters squint: sin θ goes as 1/f.
  const peakDeg = parseFloat((await column(2))[0]);
  await page.getByRole('slider', { name: 'Frequency' }).fill('1.1');
  await until(async () => expect(parseFloat((await column(2))[0]) / peakDeg).toBeCloseTo(1 / 1.1, 2));
  await page.getByRole('slider', { name: 'Frequency' }).fill('1');

  await press('Pin to compare');
  await editor.fill(example('uniform-15x2'));
  await until(async () => expect(await column(1)).toEqual(['15', '12']));
  await shoot('design');
  await page.reload();
  await until(async () => expect(await column(1)).toEqual(['15', '12']));

  await editor.fill(example('random-30').replace('7.9 GHz', '5.8 GHz'));
  await sees('Pin A, at 7.9 GHz');
  await editor.fill('version: 1\nfrequncy: 1 GHz');
  await sees(/line 2.*frequncy/);
  await editor.fill(example('random-30x30'));
  await until(async () => expect(await column(1)).toEqual(['144', '12']));
  await shoot('design-planar');

  await press('Search');
  await press('Use this design');
  await until(async () => expect(await column(6)).toEqual(['12.2°', '12.2°']));
  const [download] = await Promise.all([page.waitForEvent('download'), page.getByText('Download').click()]);
  expect(readFileSync(await download.path(), 'utf8')).toBe(await editor.inputValue());
});

it('Bench calibrates, steers and tunes, and Stop takes the bias down', async () => {
  const { page, press, sees, rows, shoot } = await openConsole(browser, 'bench', [
    '--bench',
    'virtual:uncalibrated',
  ]);
  await sees('Nothing has been read yet');
  await press('Calibrate');
  await sees('Calibration: done');
  await page.getByLabel('Calibration').first().selectOption({ index: 1 });
  await page.getByRole('link', { name: 'Runs' }).click();
  await sees('Export');
  await page.goBack();
  await press('Steer');
  await sees(/calibrated errors/);
  expect((await rows('Codes'))[0]).toHaveLength(13);
  await press('Measure');
  await sees('Measurement: done');
  await shoot('bench-measured');

  await press('Tune');
  await sees('Tuning: done');
  const volts = async () => (await rows('Bias')).map((cells) => parseFloat(cells[1]));
  expect(Math.min(...(await volts()))).toBeGreaterThan(0);
  await press('Live trace');
  await sees('Latest sweep of S11');
  await page.getByRole('img', { name: 'Smith chart' }).waitFor();
  await shoot('bench-tuned');
  await page.mouse.wheel(0, 5000);
  expect((await page.getByRole('button', { name: 'Stop' }).boundingBox()).y).toBeGreaterThanOrEqual(0);
  await page.getByLabel('Scans (°)').press('Alt+s');
  await sees('Bench made safe at');
  expect(await volts()).toEqual([0, 0]);
  await sees('Last sweep of S11');
});

it('a reload and a second tab rejoin a job, and Runs resumes and reopens it', async () => {
  const { page, context, press, sees, rows, shoot } = await openConsole(browser, 'runs');
  await sees('No runs yet');
  await page.getByRole('link', { name: 'Bench', exact: true }).click();
  await page.getByLabel('From:to:step').fill('-90:90:0.2');
  await press('Measure');
  await sees('Cut at a scan of 0°');
  await page.reload();
  await sees('Measurement: running');
  expect(await page.getByRole('button', { name: 'Calibrate' }).isDisabled()).toBe(true);
  await shoot('bench-measuring');
  const second = await context.newPage();
  await second.goto(page.url());
  await second.getByText('Measurement: running').waitFor();
  await second.getByRole('button', { name: 'Stop' }).click();
  await second.close();
  await sees('Bench made safe at');

  await page.getByRole('link', { name: 'Runs' }).click();
  await until(async () => expect((await rows('Runs'))[0][3]).toBe('interrupted'));
  await press(/^Resume/);
  await sees('Resumed run: done');
  await press(/^Open/);
  await page
    .frameLocator('iframe')
    .getByRole('heading', { name: /Measurement of/ })
    .waitFor();
  await shoot('runs');
  const [download] = await Promise.all([page.waitForEvent('download'), page.getByText('Export').click()]);
  expect(download.suggestedFilename()).toMatch(/_measure\.zip$/);
});

it('Compare scores dropped files, names faulty channels, and keeps names as text', async () => {
  const { page, cwd, press, sees, shoot } = await openConsole(browser, 'compare');
  await press('Compare');
  await sees('Choose a measured file');

  await run(cwd, 'measure', EXAMPLE, '--bench', 'virtual:faulty', '--scan', '6', '--out', 'faulty');
  const name = '<img src=x onerror=alert(1)>.csv';
  const dataTransfer = await page.evaluateHandle(
    ([name, text]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], name));
      return transfer;
    },
    [name, readFileSync(join(cwd, 'faulty/scan_6.csv'), 'utf8')],
  );
  await page.locator('.drop').first().dispatchEvent('drop', { dataTransfer });
  await sees(name);
  await page.getByLabel('Simulated', { exact: true }).setInputFiles(EXAMPLE);
  await page.getByLabel('Scan, for an ARRAY').fill('6');
  await press('Compare');
  await sees(/stray signal/i);
  await until(async () =>
    expect(
      await page.getByRole('img', { name: 'Comparison figure' }).evaluate((img) => img.naturalWidth),
    ).toBeGreaterThan(0),
  );
  await shoot('compare');

  await page.getByLabel('Options').fill('--floor -20 --plot "polar"');
  await sees('Comparison, from before the last change');
  await press('Compare');
  await page.getByRole('heading', { name: 'Comparison', exact: true }).waitFor();
  await sees(/-20.* dB/);

  await page.getByLabel('Options').fill('');
  await page.getByLabel('Scans (°)').fill('6');
  await press('Diagnose');
  await sees(/Dead.*channel 4/);
  await sees(/Reversed.*channel 9/);
  await shoot('diagnose');
});

it('a table turned by hand takes one answer for each angle, and keeps the focus', async () => {
  const { page, press, sees, call } = await openConsole(browser, 'bench', ['--bench', await manualBench()]);
  expect((await call('job/continue', {})).error).toContain('No job is waiting');
  await page.getByLabel('Scans (°)').fill('0');
  await page.getByLabel('From:to:step').fill('0:10:10');
  await press('Measure');
  await sees('Turn the table to 0°');
  await press('Continue');
  await sees('Turn the table to 10°');
  const button = page.getByRole('button', { name: 'Continue', disabled: false });
  await button.dispatchEvent('click', { detail: 2 });
  await page.waitForTimeout(500);
  expect((await call('state')).job.prompt).toBe('Turn the table to 10°');
  await page.keyboard.press('Enter');
  await sees('Measurement: done');
  await press('Stop');
  await sees('Bench made safe at');
  await sees(/VNA +source off/);
  await sees("the VNA's source has been switched off");
});

it("Runs shows a run from the command line, and a real bench is not offered a virtual one's calibration", async () => {
  const { page, cwd, sees } = await openConsole(browser, 'runs', ['--bench', await manualBench()]);
  await sees('No runs yet');
  await run(cwd, 'calibrate', EXAMPLE, '--bench', 'virtual:array');
  await sees('calibrate (virtual)');
  const listed = page.waitForResponse(/api\/runs$/);
  await page.getByRole('link', { name: 'Bench', exact: true }).click();
  await (await listed).finished();
  await page.waitForTimeout(500);
  expect(await page.getByLabel('Calibration').getByRole('option').allTextContents()).toEqual(['None']);
});

it('does not call bias off while it ramps up', async () => {
  const name = `${ROOT}examples/antennas/dual-feed.yaml`;
  const { benchFile, close } = await startVirtualAntenna(
    readAntenna({ name, content: readFileSync(name) }).antenna,
  );
  onTestFinished(close);
  const channels = benchFile.bias.channels.map((channel) => ({ ...channel, slewVoltsPerSecond: 1 }));
  const file = join(scratchFolder(), 'bench.yaml');
  writeFileSync(file, writeBench({ ...benchFile, bias: { ...benchFile.bias, channels } }));
  const { press, sees, rows } = await openConsole(browser, 'bench', ['--bench', file]);
  await press('Tune');
  await sees('may be ramping');
  await press('Stop');
  await sees('Bench made safe at');
  expect((await rows('Bias')).map((cells) => cells[1]).join()).not.toContain('ramping');
});

it('Design dims its numbers while a slow array is worked out', async () => {
  const { page, sees } = await openConsole(browser, 'design');
  await sees('12.2°');
  // A worker that does not answer stands for one that takes long.
  await page.evaluate(() => (Worker.prototype.postMessage = () => undefined));
  await page.getByRole('slider', { name: 'Scan' }).fill('10');
  await page.locator('.stale').getByRole('table', { name: 'Metrics' }).waitFor();
});

it('calls nothing safe or live while the server hangs or has gone', async () => {
  const { page, child, press, sees } = await openConsole(browser, 'bench');
  await press('Stop');
  await sees('Bench made safe at');
  child.kill('SIGSTOP');
  await sees('No contact with the server').finally(async () => {
    const claims = await page.getByText('Bench made safe at').count();
    child.kill('SIGCONT');
    expect(claims).toBe(0);
  });
  await sees('Bench made safe at');
  child.kill('SIGTERM');
  await sees('No contact with the server');
  expect(await page.getByRole('button', { name: 'Steer' }).isDisabled()).toBe(true);
});
