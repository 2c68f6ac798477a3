import { diagnose, judgeBits } from '@beambench/analysis';
import { cx, radians, seededRandom } from '@beambench/kernel';
import { expect, it } from 'vitest';
import { rms, rmsMiss, spoiltCut } from '../../../tools/bench/calibration-trials.js';

const FAULTLESS = Array(12).fill({ gainDb: 0, phaseDeg: 0 });
const cutOf = (vices, scanDeg = 6, errors = FAULTLESS, seed = 1) =>
  spoiltCut(errors, vices, seededRandom(seed), scanDeg);

it.each([7.5, 17.5])('names a range of %s m, and allows for it once it is stated', async (distanceM) => {
  const cut = cutOf({ distanceM });
  const unstated = await diagnose([cut]);
  expect(unstated.doubts).toEqual(['short-range']);
  expect(Math.abs(unstated.suggestedDistanceM / distanceM - 1)).toBeLessThan(0.1);
  const stated = await diagnose([{ ...cut, beam: { ...cut.beam, distanceM } }]);
  expect(stated.doubts).toEqual([]);
  expect(rmsMiss(stated.channels, FAULTLESS).phaseDeg).toBeLessThan(0.7);
});

it('does not blame the channels for a missing taper', async () => {
  expect((await diagnose([cutOf({ isUntapered: true })])).doubts).toEqual(['other-taper']);
});

it('tells a reversed phase sign from reversed angles', async () => {
  const { beam, pattern } = cutOf({}, 12);
  expect((await diagnose([{ beam, pattern: cutOf({}, -12).pattern }])).doubts).toEqual([
    'reversed-phase-sign',
  ]);
  const turned = { ...pattern, thetaDeg: pattern.thetaDeg.map((theta) => -theta) };
  const { doubts } = await diagnose([{ beam, pattern: turned }]);
  expect([doubts.includes('reversed-angle'), doubts.includes('reversed-phase-sign')]).toEqual([true, false]);
});

it('doubts a channel whose error changes between cuts, as a stuck bit makes it', async () => {
  const slipped = FAULTLESS.with(4, { gainDb: 0, phaseDeg: -90 });
  const { doubts, channels } = await diagnose([cutOf({}, 0), cutOf({}, 6, slipped), cutOf({}, 12)]);
  expect(doubts).toContain('cuts-disagree');
  expect(channels[4].phaseSigmaDeg).toBeGreaterThan(3 * channels[7].phaseSigmaDeg);
});

it('covers the errors of states that differ from cut to cut', async () => {
  const ratios = [];
  for (let seed = 1; seed <= 6; seed++) {
    const vices = { states: { gainDb: 0.5, phaseDeg: 4 } };
    const { channels } = await diagnose(
      [0, 6, 12].map((scan) => cutOf(vices, scan, FAULTLESS, 100 * seed + scan)),
    );
    ratios.push(rmsMiss(channels, FAULTLESS).phaseDeg / rms(channels.map((one) => one.phaseSigmaDeg)));
  }
  expect(Math.abs(rms(ratios) - 1)).toBeLessThan(0.3);
});

it('calls no bit stuck on a shifter that turns only half as far as it should', () => {
  const readings = Array.from({ length: 64 }, (_, phase) => ({
    codes: { phase, attenuation: 0 },
    value: cx.polar(1, radians(0.45 * 5.625 * phase)),
  }));
  expect(judgeBits({ phase: { bits: 6, stepDeg: 5.625 } }, readings).stuckBits).toEqual([]);
});
