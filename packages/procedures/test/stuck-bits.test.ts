import { readFileSync } from 'node:fs';
import { readCalibration } from '@beambench/formats';
import { cx, degrees, wrapDeg } from '@beambench/kernel';
import { calibrate, planBeam } from '@beambench/procedures';
import { describe, expect, it } from 'vitest';
import { rms, rmsMiss } from '../../../tools/bench/calibration-trials.js';
import { design, scratchFolder, virtualBench } from './benches.js';

async function calibrated(imperfections, options = {}, { changes, ...more } = {}) {
  const { benchWith, truth } = await virtualBench({ name: 'array', imperfections, isInstant: true, ...more });
  const bench = { ...benchWith(changes), ...options.bench };
  const found = await calibrate(design, bench, { folder: scratchFolder(), isDurable: false, ...options });
  return { ...found, bench, truth };
}

const stuck = (part, bit, level, channel = 4) => ({ channel, part, bit, level });
const named = ({ channels }) =>
  channels.flatMap(({ stuckBits = [] }, i) => stuckBits.map(({ name }) => `${i + 1}: ${name}`));

describe.each([false, true])('stuck bits (power only: %s)', (isPowerOnly) => {
  it.each([
    [stuck('phase', 4, 1), '5: 90° phase bit'],
    [stuck('phase', 3, 1), '5: 45° phase bit'],
    [stuck('phase', 5, 0), '5: 180° phase bit'],
    [stuck('phase', 5, 1), '5: 180° phase bit'],
    [stuck('attenuation', 4, 1), '5: 8 dB attenuator bit'],
    [stuck('attenuation', 5, 1), '5: 16 dB attenuator bit'],
  ])('names %o', async (fault, name) => {
    const found = await calibrated({ stuckBits: [fault], noiseDb: -65 }, { isPowerOnly });
    expect(named(found)).toEqual([name]);
    expect(found.channels[4].fault).toBe('stuck-bit');
  });

  it('finds the true error of a channel whose 180° bit is stuck', async () => {
    const { channels, truth } = await calibrated(
      { stuckBits: [stuck('phase', 5, 0)], mountErrorDeg: 0 },
      { isPowerOnly },
    );
    expect(rmsMiss(channels, truth.channelErrors).phaseDeg).toBeLessThan(1);
    expect(rmsMiss(channels, truth.channelErrors).gainDb).toBeLessThan(0.15);
  });

  it('blames no bit for a dead or a reversed channel', async () => {
    const found = await calibrated({ dead: [3], reversed: [8] }, { isPowerOnly });
    expect([named(found), found.examined, found.channels[3].fault]).toEqual([[], [3, 8], 'dead']);
  });
});

it('finds bits that are stuck low among the states', async () => {
  const stuckBits = [stuck('phase', 4, 0), stuck('attenuation', 3, 0, 7), stuck('phase', 5, 0, 9)];
  const found = await calibrated(
    { stuckBits, stateGainErrorDb: 0.4, statePhaseErrorDeg: 3 },
    { states: 'all' },
  );
  expect(named(found)).toEqual(['5: 90° phase bit', '8: 4 dB attenuator bit', '10: 180° phase bit']);
}, 120_000);

it('steers by the states that a stuck bit leaves', async () => {
  const { file, bench } = await calibrated({ stuckBits: [stuck('phase', 4, 1)] }, {}, { name: 'ideal' });
  const calibration = readCalibration({ name: file, content: readFileSync(file) });
  const { beam, codes, stuck: warnings } = planBeam(design, bench, { scanDeg: 0, calibration });
  expect(warnings).toEqual([{ channel: 4, name: '90° phase bit' }]);
  const reallyDeg = 5.625 * (codes[4].phase | 16);
  expect(Math.abs(wrapDeg(reallyDeg))).toBeLessThan(6);
  expect(wrapDeg(degrees(cx.arg(cx.at(beam.weights, 4))) - reallyDeg)).toBeCloseTo(0, 1);
});

it.each([false, true])(
  'tells from the states whether the phase sign is reversed: %s',
  async (isPhaseReversed) => {
    const found = await calibrated({ isPhaseReversed }, { states: { scansDeg: [12] } });
    expect([found.isSignReversed, named(found)]).toEqual([isPhaseReversed, []]);
    expect(found.doubts).toEqual(isPhaseReversed ? ['reversed-phase-sign'] : []);
  },
);

it("widens the ± by the states' scatter, once that is measured", async () => {
  const { channels, truth } = await calibrated({}, { states: { scansDeg: [6] } }, { name: 'uncalibrated' });
  const ratio =
    rmsMiss(channels, truth.channelErrors).phaseDeg / rms(channels.map((one) => one.phaseSigmaDeg));
  expect(Math.abs(ratio - 1)).toBeLessThan(0.5);
});

it('doubts a taper that a board without attenuators does not have', async () => {
  const found = await calibrated({}, {}, { changes: { beamformer: { attenuation: undefined } } });
  expect(found.doubts).toEqual(['other-taper']);
  expect(found.edgeExcessDb).toBeGreaterThan(6);
});

describe('on a short range', () => {
  it.each([1.5, 7.5, 17.5])('names the bowl of %s m when no distance is given', async (distanceM) => {
    const found = await calibrated({}, { bench: { distanceM: undefined } }, { name: 'ideal', distanceM });
    expect(found.doubts).toEqual(['short-range']);
    expect(found.suggestedDistanceM / distanceM).toBeCloseTo(1, 1);
  });

  it("finds the board's own errors at the BENCH file's distance", async () => {
    const found = await calibrated({ mountErrorDeg: 0 }, { angleDeg: 10 }, { distanceM: 2 });
    expect([found.doubts, found.sweeps]).toEqual([[], 16]);
    expect(rmsMiss(found.channels, found.truth.channelErrors).phaseDeg).toBeLessThan(0.6);
  });
});
