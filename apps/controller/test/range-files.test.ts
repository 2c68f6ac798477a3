// One array's cut, by plain sums, in the layouts that ranges give it.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { run, runJson, scratchFolder } from './cli.js';

const ARRAY =
  'version: 1\nfrequency: 5 GHz\nspacing: 0.5\nelement: { cos: 1 }\ntaper: uniform\nfeed: { kind: grouped, order: [1, 1, 1, 1, 1] }';
const SCAN_DEG = 20;
const ERRORS = [
  [1, -20],
  [-0.5, 5],
  [0, 0],
  [0.5, 15],
  [-1, -10],
];
const FAULTLESS = ERRORS.map(() => [0, 0]);
const ANGLES = Array.from({ length: 41 }, (_, i) => 4 * i - 80);
const rad = (deg) => (deg * Math.PI) / 180;

function field(thetaDeg, errors = ERRORS) {
  const stepRad = Math.PI * (Math.sin(rad(thetaDeg)) - Math.sin(rad(SCAN_DEG)));
  const [re, im] = [Math.cos, Math.sin].map((part) =>
    errors.reduce(
      (sum, [db, deg], n) =>
        sum + Math.cos(rad(thetaDeg)) * 10 ** (db / 20) * part((n - 2) * stepRad + rad(deg)),
      0,
    ),
  );
  return [20 * Math.log10(Math.hypot(re, im)), (Math.atan2(im, re) * 180) / Math.PI];
}

const rows = (heading, row) => [heading, ...ANGLES.map(row)].join('\n');
const WITH_PHI = 'theta_deg,phi_deg,level_db,phase_deg';
const halves = (phiDeg, at) =>
  rows(WITH_PHI, (angle) => [Math.abs(angle), angle < 0 ? phiDeg + 180 : phiDeg, ...at(angle)]);
const azimuths = (at) => rows(WITH_PHI, (angle) => [90, angle, ...at(angle)]);

function folderWith(files) {
  const cwd = scratchFolder();
  for (const [name, content] of Object.entries({ 'array.yaml': ARRAY, ...files })) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), content);
  }
  return cwd;
}

it.each([
  ['two halves, on a crooked mount', { cut: halves(90, (angle) => field(angle - 3)) }, ['--pointing', '3']],
  ['φ at θ = 90°', { cut: azimuths(field) }, []],
  [
    'named columns, with a floor for one reading',
    { cut: rows('', (angle) => [7, angle, ...(angle === 16 ? [-999.99, 0] : field(angle))]) },
    ['--columns', '-,theta:deg,level:db,phase:deg'],
  ],
  [
    'two polarisations',
    {
      cut: rows('theta_deg,e_phi_db,e_phi_phase_deg,e_theta_db,e_theta_phase_deg', (angle) => [
        angle,
        ...field(angle),
        -300,
        0,
      ]),
    },
    [],
  ],
  [
    'a folder of sweeps',
    Object.fromEntries(
      ANGLES.map((angle) => [
        `cut/scan${angle}deg.s2p`,
        `# GHz S DB\n4 -9 0 -9 0 -9 0 -9 0\n5 -9 0 ${field(angle).join(' ')} -9 0 -9 0\n`,
      ]),
    ),
    [],
  ],
])('diagnoses a cut given as %s', async (_, files, options) => {
  const { json } = await runJson(
    folderWith(files),
    'diagnose',
    'array.yaml',
    'cut',
    '--scan',
    '20',
    ...options,
  );
  expect(json).toMatchObject({
    reliable: true,
    method: 'least-squares',
    frequencyHz: 5e9,
    channels: ERRORS.map(([db, deg]) => ({ gainDb: expect.closeTo(db), phaseDeg: expect.closeTo(deg) })),
  });
});

it('does not diagnose cuts of different frequencies together', async () => {
  const at = (hz) =>
    rows('theta_deg,level_db,phase_deg,frequency_hz', (angle) => [angle, ...field(angle), hz]);
  const cwd = folderWith({ a: at(5e9), b: at(5.02e9) });
  const { code, stderr } = await run(cwd, 'diagnose', 'array.yaml', 'a', 'b', '--scan', '20');
  expect([code, stderr]).toEqual([2, expect.stringContaining('all cuts must be at one frequency')]);
});

it.each([
  ['two halves, with φ = 180° first', (at) => halves(0, at)],
  ['φ at θ = 90°', azimuths],
])('compares a cut given as %s', async (_, layout) => {
  const cwd = folderWith({ cut: layout((angle) => field(angle - 1.5, FAULTLESS)) });
  const { json } = await runJson(cwd, 'compare', 'cut', 'array.yaml', '--scan', '20');
  expect(json).toMatchObject({ pointingOffsetDeg: expect.closeTo(1.5), looksReversed: false });
  expect(json.straySignalDb).toBeLessThan(-60);
});

it('gives no directivity to a polarisation that is null, and says what that of another counts', async () => {
  const cwd = folderWith({ 'theta.ffd': `0 180 7\n0 330 12\n${'1 0 0 0\n'.repeat(84)}` });
  const inspect = async (name) => (await runJson(cwd, 'inspect', 'theta.ffd', '--polarisation', name)).json;
  expect((await inspect('phi')).directivityDbi).toBeNull();
  expect((await inspect('theta')).notes).toEqual([expect.stringContaining('theta polarisation alone')]);
});
