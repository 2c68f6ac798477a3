import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { SAMPLES } from '../../../packages/formats/test/samples/index.js';
import { FIRST_S } from '../../../packages/formats/test/samples/networks.js';
import { totalDb } from '../../../packages/formats/test/samples/patterns.js';
import { EXAMPLE, run, runJson, scratchFolder } from './cli.js';

const SAMPLE = Object.fromEntries(SAMPLES);
const range = (first, last, step) =>
  Array.from({ length: (last - first) / step + 1 }, (_, i) => first + i * step);

/** A folder with every sample, and these files too. */
function folderWith(files = {}) {
  const cwd = scratchFolder();
  for (const [name, content] of Object.entries({ ...SAMPLE, ...files })) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), content);
  }
  return {
    json: async (line) => (await runJson(cwd, ...line.split(' '))).json,
    run: (line) => run(cwd, ...line.split(' ')),
    read: (name) => readFileSync(join(cwd, name), 'utf8'),
  };
}

const lobeDb = (theta) => Math.max(-25, -12 * (theta / 20) ** 2);
const cut = (level) =>
  `theta_deg,level_db\n${range(-90, 90, 2)
    .map((theta) => `${theta},${level(theta)}`)
    .join('\n')}`;
const dip = (mhz) =>
  `# MHz S MA R 50\n${range(2300, 2600, 5)
    .map((f) => `${f} ${Math.hypot(0.05, (f - mhz) / 200)} 0`)
    .join('\n')}`;

describe('inspect', () => {
  it('gives a gzipped network, and a page with its plots', async () => {
    const { json, read } = folderWith({ 'amp.gz': gzipSync(SAMPLE['version-1.s2p']) });
    expect(await json('inspect amp.gz --out amp.html')).toMatchObject({
      kind: 'network',
      ports: 2,
      points: 2,
      firstHz: 1e9,
      lastHz: 2e9,
      z0Ohm: [50, 50],
      firstS: FIRST_S,
      lastS: FIRST_S.map((pair) => pair.map((part) => part / 2)),
    });
    expect(read('amp.html')).toMatch(/Level \(dB\)[^]*Phase \(°\)[^]*\+j0\.5/);
  });

  it('gives a sphere, with its directivity', async () => {
    const { json, read } = folderWith();
    // ∮(1.5 + cos θ)²·(1 + 0.3·sin θ·sin φ)²·dΩ / 4π
    const meanDb = 10 * Math.log10((17 / 16) * (2.25 + 1 / 3 + 0.09 * (0.75 + 1 / 15)));
    const rows = range(0, 350, 10).flatMap((phi) =>
      range(0, 180, 15).map((theta) => [theta, phi, totalDb(theta, phi)]),
    );
    const highestDb = Math.max(...rows.map((row) => row[2]));
    const fine = folderWith({ 'fine.csv': `theta deg,phi deg,gain dBi\n${rows.join('\n')}` });
    expect(await fine.json('inspect fine.csv')).toMatchObject({
      kind: 'pattern',
      frequenciesHz: [],
      quantity: 'gain',
      peakDb: expect.closeTo(highestDb, 6),
      directivityDbi: expect.closeTo(highestDb - meanDb, 2),
    });
    expect(await json('inspect feko.ffe --frequency 2GHz --out feko.html')).toMatchObject({
      frequenciesHz: [2e9],
    });
    expect(read('feko.html')).toContain('Phase (°)');
  });

  it('takes a folder for one sweep, and a turntable for a pattern', async () => {
    const turntable = range(-60, 60, 10).map((angle) => [
      `turn/${angle}deg.s2p`,
      `# GHz S DB\n1 -9 0 ${lobeDb(angle - 10) - 30} 0 -90 0 -9 0`,
    ]);
    const { json } = folderWith({
      'bias/V10.s1p': dip(2500),
      'bias/V2.5.s1p': dip(2400),
      ...Object.fromEntries(turntable),
    });
    expect(await json('inspect bias --out map.svg --plot map')).toMatchObject({
      kind: 'sweep',
      variable: 'voltage',
      steps: [
        { value: 2.5, resonanceHz: expect.closeTo(2.4e9, -3) },
        { value: 10, resonanceHz: expect.closeTo(2.5e9, -3) },
      ],
    });
    expect(await json('inspect turn')).toMatchObject({
      kind: 'pattern',
      peakDb: expect.closeTo(-30),
      peakThetaDeg: 10,
    });
  });
});

it('converts to Touchstone and CSV, which read back the same', async () => {
  const { json, read } = folderWith();
  await Promise.all([
    json('convert list.cti --out a.s2p --pairs db'),
    json('convert nsi.txt --out co.csv --phi 60 --polarisation horizontal'),
  ]);
  expect(read('a.s2p')).toContain('# Hz S DB R 50');
  const [network, pattern] = await Promise.all([json('inspect a.s2p'), json('inspect co.csv')]);
  expect(network.firstS).toEqual(FIRST_S.map((pair) => pair.map((part) => expect.closeTo(part, 9))));
  expect(pattern).toMatchObject({
    coverage: 'cut',
    frequenciesHz: [18e9],
    peakDb: expect.closeTo(totalDb(45, 60) - 10 * Math.log10(17 / 16), 4),
  });
});

describe('compare', () => {
  it('sets the exit code by limits and a mask', async () => {
    const { run, json, read } = folderWith({
      'range.csv': cut((theta) => lobeDb(theta + 3) - 40),
      'model.csv': cut(lobeDb),
      'mask.csv': 'theta_deg,upper_db\n-90,-24\n-40,-24\n',
    });
    const [passed, failed] = await Promise.all([
      json('compare range.csv model.csv --max-pointing 3.1 --mask mask.csv --out mask.svg --plot mask'),
      run('compare range.csv model.csv --max-pointing 2.9 --max-rms 1'),
    ]);
    expect(passed).toMatchObject({
      levelOffsetDb: expect.closeTo(-40, 1),
      pointingOffsetDeg: expect.closeTo(-3, 1),
      passed: true,
      limits: [{ name: 'max-pointing' }, { name: 'mask', value: expect.closeTo(1, 2) }],
    });
    expect(read('mask.svg')).toContain('Upper limit');
    expect(failed).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/max-rms.*pass\nmax-pointing.*FAIL/),
    });
  });

  it('says when the angle runs the other way, and turns it round', async () => {
    const { json } = folderWith({
      'range.csv': cut((theta) => lobeDb(theta + 30)),
      'model.csv': cut((theta) => lobeDb(theta - 30)),
    });
    const [asIs, turned] = await Promise.all(
      ['', ' --reverse-angle'].map((option) => json(`compare range.csv model.csv${option}`)),
    );
    expect(asIs).toMatchObject({ looksReversed: true, notes: [expect.stringContaining('--reverse-angle')] });
    expect(turned).toMatchObject({ looksReversed: false, pointingOffsetDeg: expect.closeTo(0, 3) });
  });

  it("sets a chamber's gain against a solver's field, at one frequency and polarisation", async () => {
    const { json } = folderWith();
    const options = '--frequency 2.4GHz --simulated-frequency 1GHz --polarisation left';
    // Half a watt drove the solver's field.
    const levelOffsetDb = expect.closeTo(10 * Math.log10((376.73 * 0.5) / (2 * Math.PI)), 3);
    expect(await json(`compare satimo.trx cst.ffs ${options} --phi 60`)).toMatchObject({
      kind: 'cuts',
      levelOffsetDb,
      rmsErrorDb: expect.closeTo(0, 3),
      quantities: { measured: 'gain', simulated: 'realized-gain' },
    });
  });

  it('finds how a sphere is mounted against an ARRAY', async () => {
    // Four antennas along x, steered to 20°, and then turned a quarter about z.
    const level = (theta, phi) => {
      const [t, p, scan] = [theta, phi, 20].map((angle) => (angle * Math.PI) / 180);
      const psi = Math.PI * (Math.sin(t) * Math.sin(p) - Math.sin(scan));
      return 20 * Math.log10(Math.abs(Math.cos(t) * (Math.cos(psi / 2) + Math.cos(1.5 * psi))) + 1e-6);
    };
    const rows = range(0, 350, 10).flatMap((phi) =>
      range(0, 85, 5).map((theta) => [theta, phi, level(theta, phi)]),
    );
    const { json, read } = folderWith({
      'range.csv': `theta_deg,phi_deg,level_db\n${rows.join('\n')}`,
      'four.yaml':
        'version: 1\nfrequency: 1 GHz\nspacing: 0.5\nelement: { cos: 1 }\ntaper: { raisedCosine: 1 }\nfeed: { kind: grouped, order: [1, 1, 1, 1] }',
    });
    const result = await json('compare range.csv four.yaml --scan 20 --rotation 0,0,90 --out sphere.html');
    expect(result).toMatchObject({
      kind: 'spheres',
      pointingOffsetDeg: expect.closeTo(0, 1),
      rmsErrorDb: expect.closeTo(0, 0),
    });
    expect(read('sphere.html')).toContain('across the peak');
  });

  it('scans a planar ARRAY in the plane of the measured cut', async () => {
    const { json } = folderWith({
      'grid.yaml': 'version: 1\nfrequency: 1 GHz\nspacing: 0.5\nfeed: { kind: grid, order: [1, 2, 2, 1] }',
    });
    await json('pattern grid.yaml --scan 10 --phi 30 --out cut.csv');
    expect(await json('compare cut.csv grid.yaml --scan 10')).toMatchObject({
      plane: { phiDeg: 30 },
      rmsErrorDb: expect.closeTo(0, 3),
    });
  });

  it('gives the shift between two networks', async () => {
    const { json } = folderWith({ 'built.s1p': dip(2432), 'model.s1p': dip(2450) });
    expect(await json('compare built.s1p model.s1p --max-shift 10MHz --out s11.svg')).toMatchObject({
      kind: 'networks',
      resonanceShiftHz: expect.closeTo(-18e6, -3),
      passed: false,
    });
  });
});

it.each([
  'inspect version-1.s2p',
  'convert version-1.s2p --out a.csv',
  'compare version-1.s2p version-1.s2p',
])('%s says that --step chose nothing', async (line) => {
  const { stdout } = await folderWith().run(`${line} --step 2`);
  expect(stdout).toContain('--step was not applied');
});

it.each([
  ['inspect plain.csv --out a.svg --plot smith', 'no smith plot; it has db, polar'],
  ['convert version-1.s2p --out a.s3p', 'end its name in .s2p, .ts, .csv'],
  ['convert plain.csv --out plain.csv', 'plain.csv is an input'],
  ['compare hfss.ffd feko.ffe', 'hfss.ffd holds 1 GHz, 2 GHz, so choose one with --frequency'],
  ['compare panel.msi plain.csv', 'holds horizontal, vertical, so choose one with --label'],
  ['compare plain.csv plain.csv --max-shift 1MHz', '--max-shift does not apply to patterns'],
  [`compare version-1.s2p ${EXAMPLE} --scan 0`, 'cannot be compared'],
])('refuses %s', async (line, message) => {
  expect(await folderWith().run(line)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});
