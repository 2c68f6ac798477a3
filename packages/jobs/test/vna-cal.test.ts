import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { readBench, readNetwork, writeBench, writeTouchstone } from '@beambench/formats';
import { correct, measure, vnaCal } from '@beambench/jobs';
import { cx, steps } from '@beambench/kernel';
import { measureStandards } from '@beambench/procedures';
import { serveDevice, virtualAnalyser } from '@beambench/virtual-bench';
import { expect, it, onTestFinished } from 'vitest';
import { scratchFolder, virtualBench } from '../../procedures/test/benches.js';
import { errorBox, STANDARDS, worstOff } from '../../rf/test/error-box.js';
import { cutShort } from './runs.js';

const raw = errorBox(3);
const frequenciesHz = steps(1e9, 2e9, 2.5e8);
const ANTENNA = [cx.of(0.3, -0.4), cx.of(0), cx.of(0), cx.of(0)];

function sweepOf(name, device) {
  const network = { ports: 1, frequenciesHz, s: raw(device, frequenciesHz).s11, z0Ohm: [50] };
  return { name: `${name}.s1p`, text: writeTouchstone(network) };
}

async function expectCorrects(correction) {
  const out = join(scratchFolder(), 'antenna.s1p');
  const result = await correct({ raw: sweepOf('antenna', ANTENNA), correction, out });
  expect(worstOff(readNetwork({ name: out, content: readFileSync(out) }).s, ANTENNA[0])).toBeLessThan(1e-6);
  return result;
}

/** A VNA with a person who fits what is asked for, and leaves when asked for `last`. */
async function attended() {
  const asked = [];
  const analyser = virtualAnalyser('nanovna', (_, hz) => raw(STANDARDS[asked.at(-1)], hz).s11);
  const { address, close } = await serveDevice(analyser);
  onTestFinished(close);
  const vna = { driver: 'nanovna', address, start: '1 GHz', stop: '2 GHz', points: 5, timeout: '60 s' };
  const until = (last) => async (message) => {
    const [standard] = /short|open|load/.exec(message);
    if (standard === last) throw new Error('gone home');
    asked.push(standard);
  };
  return { bench: { version: 1, virtual: true, vna }, asked, until };
}

it('corrects a sweep by a result that was never written', async () => {
  const files = ['short', 'open', 'load'].map((name) => sweepOf(name, STANDARDS[name]));
  const correction = await vnaCal({ standards: { name: 'kit', files } });
  expect(await expectCorrects(correction)).not.toHaveProperty('virtual');
});

it('resumes with no other input, and asks only for the standards that are left', async () => {
  const { bench, asked, until } = await attended();
  const [runs, out] = [scratchFolder(), join(scratchFolder(), 'errors.json')];
  await expect(
    vnaCal({ bench, onePort: true, out: relative('.', out) }, { runs, ask: until('load') }),
  ).rejects.toThrow('gone home');
  const resume = join(runs, readdirSync(runs)[0]);
  const correction = await vnaCal({ resume }, { ask: until() });
  expect([asked, correction.file]).toEqual([['short', 'open', 'load'], out]);
  expect(await expectCorrects(correction)).toMatchObject({
    virtual: true,
    warnings: [expect.stringContaining('made on a virtual bench')],
  });
});

it("resumes a procedure's run, whose correction then warns on a bench that is not virtual", async () => {
  const { bench, until } = await attended();
  const [folder, { benchFile }] = [scratchFolder(), await virtualBench({ isInstant: true })];
  const read = readBench({ name: 'bench.yaml', content: writeBench(bench) });
  await measureStandards({ ...read, access: { prompt: until() } }, { folder, onePort: true });
  cutShort(folder, 2);
  const { correction } = await vnaCal({ resume: folder }, { ask: until() });
  await expectCorrects(correction);

  const real = {
    version: 1,
    vna: { ...bench.vna, parameter: 'S11', correction },
    positioner: benchFile.positioner,
  };
  const { warnings } = await measure(
    { bench: real, frequenciesHz: 1e9, angles: 0 },
    { runs: scratchFolder() },
  );
  expect(warnings).toContainEqual(
    expect.stringContaining("the VNA's correction was made on a virtual bench"),
  );
});
