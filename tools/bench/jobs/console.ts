import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { launchChromium } from '../../chromium.js';
import { CLI, type Result } from '../timing.js';

const FRAME_MS = 1000 / 60;

/** In the page: moves the scan slider, and gives the median time until the metrics, the cut and the map have all changed. */
const DRAG = `(async () => {
  const [slider, plots, times] = [document.querySelector('[aria-label=Scan]'), document.querySelector('.plots'), []];
  const shown = () => [
    plots.querySelector('table').rows[1].cells[2].textContent,
    plots.querySelector('.chart path[stroke="#0072b2"][d*="L"][stroke-linejoin]').getAttribute('d'),
    plots.querySelector('image').getAttribute('href'),
  ];
  for (let step = 1; step <= 80; step++) {
    await new Promise((idle) => setTimeout(idle, 50));
    const [before, startMs] = [shown(), performance.now()];
    slider.value = step / 5;
    slider.dispatchEvent(new Event('input'));
    await new Promise((drawn) => {
      const observer = new MutationObserver(() => {
        if (shown().every((now, i) => now !== before[i])) drawn(observer.disconnect());
      });
      observer.observe(plots, { subtree: true, characterData: true, attributes: true, childList: true });
    });
    times.push(performance.now() - startMs);
  }
  return times.sort((a, b) => a - b)[times.length / 2];
})()`;

export async function page(): Promise<Result> {
  const server = spawn(process.execPath, [CLI, 'serve', '--port', '0']);
  const browser = await launchChromium();
  try {
    const tab = await browser.newPage({ viewport: { width: 1920, height: 1080 } });
    await tab.goto(String((await once(server.stdout, 'data'))[0]));
    const figures: Record<string, number> = {};
    for (const [name, example, shifters] of [
      ['pageLineFrames', 'random-30', '12'],
      ['pagePlaneFrames', 'random-30x30', '144'],
    ]) {
      await tab.getByLabel('ARRAY file').fill(readFileSync(`examples/${example}.yaml`, 'utf8'));
      await tab.getByRole('cell', { name: shifters, exact: true }).waitFor();
      await tab.getByRole('cell', { name: '…' }).waitFor({ state: 'hidden' });
      figures[name] = (await tab.evaluate<number>(DRAG)) / FRAME_MS;
    }
    return { ratios: {}, figures };
  } finally {
    server.kill();
    await browser.close();
  }
}
