import { readArray, writeArray } from '@beambench/formats';
import { beamMetrics, buildArray, InputError, steerBeam } from '@beambench/kernel';
import { describe, expect, it } from 'vitest';

const cut = (level) =>
  `theta_deg,level_db,phase_deg\n${Array.from({ length: 37 }, (_, i) => `${5 * i - 90},${level},0`).join('\n')}`;
const FILES = {
  'a.csv': cut(-3),
  'b.csv': cut(-5),
  // Polarised along y: Eθ = 2 sin φ and Eφ = 2 cos φ, at θ = 0, 45° and 90°.
  'patch.ffd': `0 90 3\n0 270 4\n${'0 0 2 0\n2 0 0 0\n0 0 -2 0\n-2 0 0 0\n'.repeat(3)}`,
  'split.s3p': '# GHz S MA R 50\n10 0 0 0.7 0 0.7 -90\n0.7 0 0 0 0.1 0\n0.7 -90 0.1 0 0 0\n',
  'pair.s2p': '# GHz S MA R 50\n10 0.1 0 0.2 0 0.2 0 0.1 0\n',
};

function beside(name) {
  if (!FILES[name]) throw new InputError(`cannot read ${name}`);
  return { name, content: FILES[name] };
}
const read = (content) => readArray({ name: 'a.yaml', content, beside });
const array = (keys) => read(`version: 1\nfrequency: 10 GHz\nspacing: 0.5\n${keys}`);
const PAIR = 'feed: { kind: uniform, groups: 2 }\n';

describe('an ARRAY file', () => {
  it.each([
    'feed: { kind: grouped, order: [2, 3], spacings: [0.45, 20 mm] }\ntaper: { explicit: [1, 0.5] }',
    'feed: { kind: grid, order: [2, 3], orderY: [1, 1, 2] }\ntaper: { taylor: -30 dB, nbar: 5 }',
    'feed: { kind: tiling, map: [[1, 1, null], [2, 3, 3]], excitation: equal-power }\ntaper: { chebyshev: 25 }',
    'feed: { kind: free, positions: [[0, 0], [15 mm, 1], [2, -1]], channels: [1, 1, 2] }',
    'feed: { kind: interwoven, inputs: 7, tau: 0.72, gamma: 0.68, alpha: 2.5 dB, antennasPerOutput: 2, line: 720 }',
    'feed: { kind: network, file: split.s3p, inputs: [1], outputs: [2, 3], positions: [[0, 0], [0.7, 0]] }',
    `${PAIR}column: { patches: 2, spacing: 0.6, line: 350, zigzag: 0.5, amplitudes: [1, 2] }`,
    `${PAIR}hardware: { phaseBits: 6, attenuator: { bits: 5, step: 0.5 dB }, failed: [2] }\nlosses: { feed: 1, Radome: 0.3 dB }`,
    `${PAIR}element: { file: a.csv }\ncoupling: { file: pair.s2p, ports: [2, 1] }\nsteering: matched`,
    `${PAIR}element: { files: [a.csv, b.csv], origin: antenna, smoothing: 10° }`,
  ])('reads back the same: %s', (keys) => {
    const design = array(keys);
    for (const format of ['yaml', 'json']) expect(read(writeArray(design, format))).toEqual(design);
  });

  it('takes lengths, losses in dB and channels from 1', () => {
    expect(array('feed: { kind: free, positions: [[0, 0], [29.9792458 mm, 2]] }').feed.x[1]).toBeCloseTo(
      1,
      9,
    );
    expect(array('feed: { kind: interwoven, inputs: 3, tau: 0.7, alpha: 20 dB }').feed.alpha).toBeCloseTo(
      0.1,
      9,
    );
    expect(array(`${PAIR}hardware: { failed: [2] }`).hardware.failed).toEqual([1]);
  });

  it.each([
    ['Uniform', 1],
    ['{ raisedCosine: -20 dB }', 0.1],
    ['{ RAISEDCOSINE: 0.5 }', 0.5],
  ])('takes the taper %s', (taper, edge) => {
    expect(array(`${PAIR}taper: ${taper}`).taper).toEqual({ kind: 'raised-cosine', edge });
  });

  it("steers by a measured feed's own phases: 90° across half a wavelength is 30°", () => {
    const design = array(
      'element: isotropic\nfeed: { kind: network, file: split.s3p, inputs: [1], outputs: [2, 3] }',
    );
    expect(beamMetrics(steerBeam(buildArray(design), { scanDeg: 0 })).peakDeg).toBeCloseTo(30, 3);
  });

  it.each([
    ['feed: { kind: fractal }', /line 4: feed.kind: .*'grouped'/],
    [
      'feed: { kind: interwoven, inputs: 3, tau: 0.9, gamma: 0.9, alpha: 0.5 }',
      /line 4: feed: .*create power/,
    ],
    ['feed: { kind: grouped, order: [2, 3], spacings: [0.5, wide] }', /line 4: feed.spacings.1: "wide"/],
    [`${PAIR}taper: { taylor: -30, chebyshev: -30 }`, /line 5: taper: expected one of/],
    [`${PAIR}element: { file: gone.csv }`, /line 5: element.file: cannot read gone.csv/],
    [
      `${PAIR}element: { files: [a.csv, b.csv, a.csv] }`,
      /line 5: element: .*2 antennas, but there are element patterns for 3/,
    ],
    [`${PAIR}taper: hann`, /line 5: taper: expected "uniform", or/],
    [`${PAIR}taper: { explicit: [1] }`, /line 5: taper: .*for 2 channels/],
    [`${PAIR}hardware: { failed: [3] }`, /line 5: hardware: a failed channel/],
    [`${PAIR}coupling: { file: split.s3p }`, /3 ports, for 2 antennas/],
    [`${PAIR}coupling: { file: a.csv }`, /line 5: coupling.file: a.csv/],
  ])('refuses %s', (keys, message) => expect(() => array(keys)).toThrow(message));

  it('takes one polarisation from a solver, the strongest unless told', () => {
    const levelAhead = (more) =>
      array(`${PAIR}element: { file: patch.ffd${more} }`).element.patterns[0][0].levelDb[0];
    expect(levelAhead('')).toBeCloseTo(20 * Math.log10(2), 6);
    expect(levelAhead(', polarisation: left')).toBeCloseTo(20 * Math.log10(Math.SQRT2), 6);
  });

  it('opens no other file unless its source can', () => {
    const content = `version: 1\nfrequency: 10 GHz\nspacing: 0.5\n${PAIR}element: { file: a.csv }`;
    expect(() => readArray({ name: 'pasted', content })).toThrow(/cannot open a.csv/);
  });
});
