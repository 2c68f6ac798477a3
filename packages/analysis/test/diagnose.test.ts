import { diagnose } from '@beambench/analysis';
import { seededRandom, wrapDeg } from '@beambench/kernel';
import { describe, expect, it } from 'vitest';
import {
  DESIGN,
  median,
  noisyCut,
  randomErrors,
  rms,
  rmsMiss,
  SIX_SCANS_DEG,
} from '../../../tools/bench/calibration-trials.js';

function range(seed, scansDeg, changes = {}) {
  const random = seededRandom(seed);
  const errors = randomErrors(random).map((error, i) => ({ ...error, ...changes.faults?.[i] }));
  const cuts = scansDeg.map((scanDeg) => noisyCut({ errors, random, hasPhase: true, ...changes }, scanDeg));
  return { errors, cuts };
}

const changed = (cut, columns) => ({ ...cut, pattern: { ...cut.pattern, ...columns(cut.pattern) } });
const FAULTS = { 3: { gainDb: -60 }, 8: { phaseDeg: 180 } };
const faultsOf = ({ channels }) => channels.flatMap(({ fault }, i) => (fault ? [[i, fault]] : []));

describe('with phase', () => {
  it('gives the exact errors, relative to the median channel, from a cut without noise', async () => {
    const { errors, cuts } = range(1, [7], { noiseDb: -300 });
    const { channels, doubts } = await diagnose(cuts);
    const [gainDb, phaseDeg] = ['gainDb', 'phaseDeg'].map((key) => median(errors.map((error) => error[key])));
    errors.forEach((error, i) => {
      expect(channels[i].gainDb).toBeCloseTo(error.gainDb - gainDb, 3);
      expect(channels[i].phaseDeg).toBeCloseTo(error.phaseDeg - phaseDeg, 2);
    });
    expect(doubts).toEqual([]);
  });

  it('is within 1° and 0.15 dB from one cut, and as uncertain as it says', async () => {
    const ratios = [];
    for (let seed = 1; seed <= 12; seed++) {
      const { errors, cuts } = range(seed, [0]);
      const { channels, doubts, depthWavelengths } = await diagnose(cuts);
      const miss = rmsMiss(channels, errors);
      expect(miss.phaseDeg).toBeLessThan(1);
      expect(miss.gainDb).toBeLessThan(0.15);
      expect([doubts, depthWavelengths]).toEqual([[], 0]);
      ratios.push(miss.phaseDeg / rms(channels.map(({ phaseSigmaDeg }) => phaseSigmaDeg)));
      ratios.push(miss.gainDb / rms(channels.map(({ gainSigmaDb }) => gainSigmaDb)));
    }
    expect(Math.abs(rms(ratios) - 1)).toBeLessThan(0.2);
  });

  it('names a dead and a reversed channel, from cuts that each have their own level and phase', async () => {
    const diagnosis = await diagnose(range(2, [-6, 0, 12], { faults: FAULTS }).cuts);
    expect(faultsOf(diagnosis)).toEqual([
      [3, 'dead'],
      [8, 'reversed'],
    ]);
    expect(diagnosis.doubts).toEqual([]);
    expect(diagnosis.residualDb).toBeCloseTo(-45, 0);
  });

  it('finds an aperture that stands off the axis of rotation', async () => {
    const { errors, cuts } = range(3, [6], { depthWavelengths: -3.3 });
    const { channels, depthWavelengths } = await diagnose(cuts);
    expect(depthWavelengths).toBeCloseTo(-3.3, 1);
    expect(rmsMiss(channels, errors).phaseDeg).toBeLessThan(1);
  });

  it('takes angles from 0° to 360°, and a mixture of cuts with and without phase', async () => {
    const { errors, cuts } = range(4, [0, 9]);
    const { channels, method } = await diagnose([
      changed(cuts[0], ({ thetaDeg }) => ({ thetaDeg: thetaDeg.map((theta) => (theta + 360) % 360) })),
      changed(cuts[1], ({ phaseDeg }) => ({ phaseDeg: phaseDeg.map(() => 0) })),
    ]);
    expect(method).toBe('least-squares');
    expect(rmsMiss(channels, errors).phaseDeg).toBeLessThan(1);
  });

  it.each([
    [
      'reversed-angle',
      (cut) => changed(cut, ({ thetaDeg }) => ({ thetaDeg: thetaDeg.map((theta) => -theta) })),
    ],
    [
      'negated-phase',
      (cut) => changed(cut, ({ phaseDeg }) => ({ phaseDeg: phaseDeg.map((phase) => -phase) })),
    ],
    [
      'poor-fit',
      (cut) =>
        changed(cut, ({ phaseDeg }) => ({
          phaseDeg: phaseDeg.map((phase, i) => wrapDeg(phase + 7 * i * i)),
        })),
    ],
    [
      'too-little-data',
      (cut) =>
        changed(cut, (pattern) =>
          Object.fromEntries(
            ['thetaDeg', 'phiDeg', 'levelDb', 'phaseDeg'].map((key) => [key, pattern[key].slice(88, 110)]),
          ),
        ),
    ],
  ])('does not blame the channels for a bad cut: %s', async (doubt, spoil) => {
    expect((await diagnose(range(5, [9]).cuts.map(spoil))).doubts).toContain(doubt);
  });

  it('cannot resolve a planar array from one plane, and says so', async () => {
    const design = { ...DESIGN, feed: { kind: 'grid', order: [1, 1, 1], excitation: 'uniform-current' } };
    const random = seededRandom(1);
    const cut = noisyCut({ design, errors: randomErrors(random, 9), random, hasPhase: true }, 0);
    expect((await diagnose([cut])).doubts).toContain('too-little-data');
  });

  it('refuses fewer samples than there are unknowns', async () => {
    const [cut] = range(1, [0]).cuts;
    const few = changed(cut, ({ thetaDeg }) => ({
      thetaDeg: thetaDeg.map((theta) => (theta % 20 ? 180 : theta)),
    }));
    await expect(diagnose([few])).rejects.toThrow('9 samples are too few');
  });
});

describe('from amplitudes alone', () => {
  it('is within 3° from six cuts', async () => {
    const { errors, cuts } = range(1, SIX_SCANS_DEG, { hasPhase: false });
    const { channels, doubts, method } = await diagnose(cuts);
    expect([method, doubts]).toEqual(['phase-retrieval', []]);
    expect(rmsMiss(channels, errors).phaseDeg).toBeLessThan(3);
  });

  it('names a dead and a reversed channel', async () => {
    const diagnosis = await diagnose(range(2, [-9, 0, 12], { hasPhase: false, faults: FAULTS }).cuts);
    expect(faultsOf(diagnosis)).toEqual([
      [3, 'dead'],
      [8, 'reversed'],
    ]);
  });

  it('finds the narrow minimum of a board that is nearly faultless but for those two', async () => {
    const random = seededRandom(1);
    const errors = randomErrors(random).map(({ gainDb, phaseDeg }, i) => ({
      gainDb: gainDb / 5,
      phaseDeg: phaseDeg / 5,
      ...FAULTS[i],
    }));
    const cuts = [0, 3, 6, 9, 12, 14].map((scanDeg) =>
      changed(noisyCut({ errors, random, hasPhase: false, noiseDb: -52 }, scanDeg), ({ thetaDeg }) => ({
        thetaDeg: thetaDeg.map((theta) => (Math.abs(theta) > 60 ? 180 : theta)),
      })),
    );
    const { channels, doubts } = await diagnose(cuts);
    expect(rmsMiss(channels.toSpliced(3, 1), errors.toSpliced(3, 1)).phaseDeg).toBeLessThan(1);
    expect(doubts).toEqual([]);
  });

  it('says that an array of equal groups has several solutions, and names no fault that only one has', async () => {
    const design = { ...DESIGN, feed: { ...DESIGN.feed, order: Array(12).fill(1) } };
    const diagnosis = await diagnose(
      range(3, [-9, 9], { design, hasPhase: false, faults: { 3: FAULTS[3] } }).cuts,
    );
    expect(diagnosis.doubts).toContain('several-solutions');
    expect(diagnosis.alternatives.length).toBeGreaterThan(0);
    expect(faultsOf(diagnosis)).toEqual([]);
  });

  it('stops when asked to', async () => {
    const { cuts } = range(1, [0], { hasPhase: false });
    await expect(diagnose(cuts, { signal: AbortSignal.abort() })).rejects.toThrow('aborted');
  });
});
