import {
  coverCarriers,
  findDips,
  fitSurface,
  samplesOf,
  seekPlan,
  seekTargets,
  settingsGrid,
  surveyPlan,
  trackTargets,
  trendOf,
} from '@beambench/analysis';
import { cx, maximise, seededRandom, steps } from '@beambench/kernel';
import { describe, expect, it } from 'vitest';
import { LUMPED_KINDS } from '../../../tools/bench/tuning/lumped-antennas.js';
import {
  lumpedSubject,
  probeOf,
  reachableTargets,
  tableTrial,
  THESIS_ANTENNAS,
  thesisSubject,
  tuneTrial,
} from '../../../tools/bench/tuning/trials.js';

const FREQUENCIES_HZ = steps(0.6e9, 2.4e9, 2.25e6);
/** One resonator, whose |Γ| is least at `resonanceHz`. */
const resonator = (hz, resonanceHz, q, floor = 0.1) => {
  const x = q * (hz / resonanceHz - resonanceHz / hz);
  return cx.div(cx.of(floor, x), cx.of(1, x));
};
const traceOf = (reflection) => cx.toArray(Array.from(FREQUENCIES_HZ, reflection));
const dipsOf = (reflection) => findDips(FREQUENCIES_HZ, traceOf(reflection));
const goalOf = (targetsHz, known?) => ({ targetsHz, toleranceHz: 2e6, mostSweeps: 20, known });
const worstMissHz = (gotHz, wantedHz) => Math.max(...gotHz.map((hz, k) => Math.abs(hz - wantedHz[k])));

describe('findDips', () => {
  it('finds a resonance between the points of a sweep', () => {
    const [dip, ...others] = dipsOf((hz) => resonator(hz, 851.3e6, 40));
    expect(others).toEqual([]);
    expect(Math.abs(dip.frequencyHz - 851.3e6)).toBeLessThan(0.05e6);
    expect(dip.levelDb).toBeCloseTo(-20, -0.5);
  });

  it.each([
    ['an echo', (s, turnRad) => cx.add(s, cx.polar(0.04, turnRad))],
    ['ripple in the gain', (s, turnRad) => cx.scale(s, 1 + 0.04 * Math.sin(turnRad))],
  ])('is not moved by %s, and does not take it for dips', (_, disturb) => {
    const dips = dipsOf((hz) => disturb(resonator(hz, 2000e6, 18, 0.4), 1 - (2 * Math.PI * hz) / 150e6));
    expect(dips).toHaveLength(1);
    expect(Math.abs(dips[0].frequencyHz - 2000e6)).toBeLessThan(0.5e6);
  });

  it('puts a split dip at its middle, and a lopsided one at its deeper bottom', () => {
    const split = (floor) =>
      dipsOf((hz) => cx.mul(resonator(hz, 1980e6, 50, 0.02), resonator(hz, 2020e6, 50, floor)));
    expect(split(0.02).map(({ frequencyHz }) => Math.round(frequencyHz / 1e6))).toEqual([2000]);
    expect(Math.abs(split(0.6)[0].frequencyHz - 1980e6)).toBeLessThan(1.5e6);
  });

  it("finds a shoulder on a deeper dip's flank, through a cable and a mismatched port", () => {
    const antenna = (hz) => cx.mul(resonator(hz, 1450e6, 9, 0.1), resonator(hz, 1630e6, 14, 0.6));
    const truthHz = maximise((hz) => -cx.abs(antenna(hz)), 1590e6, 1680e6).at;
    for (const turnRad of [0, 1.5, 3, 4.5]) {
      const [, shoulder] = dipsOf((hz) => {
        const far = cx.mul(antenna(hz), cx.polar(0.95, -2 * Math.PI * hz * 9e-9));
        return cx.div(far, cx.sub(cx.of(1), cx.mul(cx.polar(0.01, turnRad), far)));
      });
      expect(Math.abs(shoulder.frequencyHz - truthHz)).toBeLessThan(0.3e6);
    }
  });

  it('finds none in the noise of an open cable', () => {
    const random = seededRandom(1);
    expect(dipsOf((hz) => cx.polar(0.9 + 0.01 * random.normal(), -hz / 2e7))).toEqual([]);
  });
});

it('judges a trend against its uncertainty', () => {
  const series = (sigmaHz, ...mhz) =>
    mhz.map((value) => ({ frequencyHz: value * 1e6, sigmaHz, levelDb: -10 }));
  expect(trendOf(series(1e6, 780, 790, 750, 700))).toBe('unsteady');
  expect(trendOf(series(8e6, 780, 790, 750, 700))).toBe('falls');
  expect(trendOf(series(1e6, 2600, 2400, 750))).toBe('jumps');
});

describe.each(THESIS_ANTENNAS)('on the virtual %s antenna', (name) => {
  it('a table of 40 sweeps is right, and tuning takes at most 8 sweeps without it and 2 with it', async () => {
    const subject = thesisSubject(name, 3);
    const { table, missesHz } = await tableTrial(subject);
    expect([table.samples.length, table.entries.length]).toEqual([40, 256]);
    expect(missesHz.length).toBeGreaterThan(170);
    expect(missesHz.filter((hz) => hz <= 3e6).length / missesHz.length).toBeGreaterThanOrEqual(0.95);
    for (const targetsHz of reachableTargets(subject, 3, 2)) {
      for (const [known, mostSweeps] of [
        [undefined, 8],
        [table, 2],
      ]) {
        const { missHz, sweeps, isTuned } = await tuneTrial(subject, targetsHz, known);
        expect(isTuned).toBe(true);
        expect(missHz).toBeLessThanOrEqual(2e6);
        expect(sweeps).toBeLessThanOrEqual(mostSweeps);
      }
    }
  });
});

describe('seekTargets', () => {
  it.each(Object.keys(LUMPED_KINDS))('tunes lumped antennas (%s) within 2 MHz in 8 sweeps', async (kind) => {
    for (const seed of [1, 2, 3]) {
      const subject = lumpedSubject(kind, seed);
      const { missHz, sweeps, isTuned } = await tuneTrial(subject, reachableTargets(subject, seed, 1)[0]);
      expect(isTuned).toBe(true);
      expect(missHz).toBeLessThanOrEqual(2e6);
      expect(sweeps).toBeLessThanOrEqual(8);
    }
  });

  it.each([
    [3, [12, 0.8]],
    [13, [3.88, 0.01]],
    [17, [2.1, 0.09]],
  ])('keeps two bands apart where they come close (specimen %d)', async (seed, volts) => {
    const subject = thesisSubject('contiguous', seed);
    const { missHz, isTuned } = await tuneTrial(subject, subject.specimen.resonancesHz(volts));
    expect(isTuned).toBe(true);
    expect(missHz).toBeLessThanOrEqual(2e6);
  });

  it.each([
    [0.5e9, 0],
    [1.3e9, 15],
  ])('ends at the limit for a target of %d Hz, and still meets the other', async (hz, volts) => {
    const subject = lumpedSubject('plain', 4);
    const { best, statuses } = await seekTargets(subject.channels, goalOf([hz, 1.95e9]), probeOf(subject));
    expect([statuses, best.settings[0]]).toEqual([['out of reach', 'tuned'], volts]);
    expect(
      worstMissHz(
        best.dips.map((dip) => dip.frequencyHz),
        subject.specimen.resonancesHz(best.settings),
      ),
    ).toBeLessThan(1e6);
  });

  it('reaches a target that lies a few millivolts from the steep limit', async () => {
    const subject = lumpedSubject('plain', 122);
    const { missHz, isTuned } = await tuneTrial(subject, reachableTargets(subject, 122, 2)[1]);
    expect(isTuned).toBe(true);
    expect(missHz).toBeLessThanOrEqual(2e6);
  });

  it('works from a negative supply', async () => {
    const subject = lumpedSubject('plain', 5);
    const channels = subject.channels.map((channel) => ({ ...channel, limits: [-15, 0] }));
    const negated = (list) => list.map((volts) => 0 - volts);
    const probe = async (settings) => ({ ...(await probeOf(subject)(negated(settings))), settings });
    const { best, samples } = await seekTargets(channels, goalOf([0.82e9, 1.85e9]), probe);
    expect(worstMissHz(subject.specimen.resonancesHz(negated(best.settings)), [0.82e9, 1.85e9])).toBeLessThan(
      2e6,
    );
    expect(samples.length).toBeLessThanOrEqual(5);
  });

  it('says that it sees nothing at the end of a rippling, open cable', async () => {
    const trace = traceOf((hz) => cx.polar(0.9 + 0.03 * Math.sin(hz / 2e7), -hz / 3e7));
    const probe = async (settings) => ({ settings, frequenciesHz: FREQUENCIES_HZ, traces: { S11: trace } });
    const { statuses } = await seekTargets(lumpedSubject('plain', 1).channels, goalOf([0.85e9, 2e9]), probe);
    expect(statuses).toEqual(['unseen', 'unseen']);
  });

  it("recovers from another antenna's table", async () => {
    const [subject, other] = [lumpedSubject('plain', 6), lumpedSubject('laws', 7)];
    const sweeps = await Promise.all(settingsGrid(other.channels, 4).map(probeOf(other)));
    const known = fitSurface(other.channels, samplesOf(other.channels, sweeps));
    const { best } = await seekTargets(subject.channels, goalOf([0.85e9, 1.95e9], known), probeOf(subject));
    expect(worstMissHz(subject.specimen.resonancesHz(best.settings), [0.85e9, 1.95e9])).toBeLessThan(2e6);
  });
});

it.each([
  ['seekPlan', (channels) => seekPlan(channels, goalOf([0.85e9, 1.95e9]))],
  ['surveyPlan', (channels) => surveyPlan(channels, 5)],
])('%s asks for the same settings when its sweeps are replayed', async (_, planFor) => {
  const subject = lumpedSubject('mixed', 1);
  const [live, replay] = [planFor(subject.channels), planFor(subject.channels)];
  const log = [];
  for (let step = live.next(); !step.done; step = live.next(log.at(-1).sweep))
    log.push({ asked: step.value, sweep: await probeOf(subject)(step.value) });
  const replayed = [replay.next(), ...log.map(({ sweep }) => replay.next(structuredClone(sweep)))];
  expect(replayed.pop().done).toBe(true);
  expect(replayed.map(({ value }) => value)).toEqual(log.map(({ asked }) => asked));
});

it('trackTargets holds both resonances while a hand comes near, and after it has gone', async () => {
  const [subject, targetsHz] = [thesisSubject('dual-band', 1), [800e6, 1900e6]];
  let hand = 0;
  const probe = probeOf(subject, () => hand);
  const start = await seekTargets(subject.channels, goalOf(targetsHz), probe);
  expect(worstMissHz(subject.specimen.resonancesHz(start.best.settings, 1), targetsHz)).toBeGreaterThan(20e6);
  const tracking = trackTargets(start, goalOf(targetsHz), probe);
  for (const next of [0.3, 1, 0]) {
    hand = next;
    let tuning;
    for (let sweep = 0; sweep < 4; sweep++) tuning = (await tracking.next()).value;
    expect(worstMissHz(subject.specimen.resonancesHz(tuning.best.settings, hand), targetsHz)).toBeLessThan(
      2e6,
    );
  }
});

describe('coverCarriers', async () => {
  const { channels } = lumpedSubject('plain', 1);
  const sweeps = settingsGrid(channels, 5).map((settings) => {
    const [lowHz, highHz] = [700e6 + 20e6 * settings[0], 1700e6 + 40e6 * settings[1]];
    const S11 = traceOf((hz) => cx.mul(resonator(hz, lowHz, 8, 0), resonator(hz, highHz, 40, 0)));
    return { settings, frequenciesHz: FREQUENCIES_HZ, traces: { S11 } };
  });
  const survey = { surface: fitSurface(channels, samplesOf(channels, sweeps)), sweeps };
  const cover = (carriers) => coverCarriers(survey, carriers, { widthHz: 10e6, matchDb: -6 });

  it('gives the match at the edges of the channels', () => {
    const { covered, matchDb, entry } = cover([5, 1]);
    expect(covered).toBe(true);
    expect(entry.targetsHz).toEqual([859e6, 2140e6]);
    expect(Math.abs(matchDb - 20 * Math.log10(cx.abs(resonator(831.5e6, 859e6, 8, 0))))).toBeLessThan(0.3);
  });

  it('says why a pair is not covered', () => {
    expect(cover([5, 17])).toMatchObject({
      covered: false,
      problem: '"low" is not matched from 735 to 887 MHz',
    });
    expect(cover([1, 7])).toMatchObject({ covered: false, problem: 'no resonance tunes near band 7' });
    expect(cover([71, 2]).problem).toMatch(/"low" does not reach 658 MHz/);
  });

  it('marks a high band near twice the low one', () => {
    expect([cover([8, 3]).isNearOctave, cover([17, 4]).isNearOctave]).toEqual([true, false]);
  });
});
