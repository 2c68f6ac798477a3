import {
  adviceOn,
  buildTable,
  findDips,
  fitSurface,
  seekTargets,
  tableEntryFor,
  trackTargets,
  verificationOf,
} from '@beambench/analysis';
import { cx, maximise, seededRandom, steps } from '@beambench/kernel';
import { describe, expect, it } from 'vitest';

const CHANNELS = [{ name: 'main', parameter: 'S11', bandHz: [800e6, 1000e6], limits: [0, 10] }];
/** One resonator, whose |Γ| is least at `resonanceHz`. */
const resonator = (hz, resonanceHz, q, floor) => {
  const x = q * (hz / resonanceHz - resonanceHz / hz);
  return cx.div(cx.of(floor, x), cx.of(1, x));
};
/** A −34 dB echo, and then a cable, by default of 2 ns each way. */
const behindConnector = (reflection, hz, turnRad, cableS = 2e-9) =>
  cx.add(cx.polar(0.02, turnRad), cx.mul(reflection, cx.polar(0.96, -2 * Math.PI * hz * 2 * cableS)));

function measured(frequenciesHz, reflection, noise = 0.001) {
  const random = seededRandom(1);
  const noisy = (hz) => cx.add(reflection(hz), cx.of(noise * random.normal(), noise * random.normal()));
  return cx.toArray(Array.from(frequenciesHz, noisy));
}

describe('a dip', () => {
  const frequenciesHz = steps(600e6, 1300e6, 2e6);

  it.each([0, 1.5, 3, 4.5])("is not moved by a short cable's echo at %d rad", (turnRad) => {
    const trace = measured(frequenciesHz, (hz) => behindConnector(resonator(hz, 900e6, 6, 0.6), hz, turnRad));
    const [{ frequencyHz, sigmaHz }] = findDips(frequenciesHz, trace);
    expect(Math.abs(frequencyHz - 900e6)).toBeLessThan(Math.min(0.5e6, 2 * sigmaHz));
  });

  it('is at the true minimum when a parasitic resonance bends its flank', () => {
    const antenna = (hz) => cx.mul(resonator(hz, 900e6, 6, 0.4), resonator(hz, 950e6, 20, 0.85));
    const truthHz = maximise((hz) => -cx.abs(antenna(hz)), 880e6, 925e6).at;
    const [{ frequencyHz }] = findDips(frequenciesHz, measured(frequenciesHz, antenna));
    expect(Math.abs(frequencyHz - truthHz)).toBeLessThan(0.3e6);
  });

  it('with two bottoms has an uncertainty that reaches them', () => {
    const antenna = (hz) => cx.mul(resonator(hz, 890e6, 25, 0.02), resonator(hz, 910e6, 25, 0.02));
    const [{ sigmaHz }] = findDips(frequenciesHz, measured(frequenciesHz, antenna));
    expect(2 * sigmaHz).toBeGreaterThan(10e6);
  });
});

describe('a broad, shallow dip in a narrow sweep', () => {
  const frequenciesHz = steps(780e6, 1020e6, 2e6);
  const probeThrough = (path) => async (settings) => {
    const reflection = (hz) => path(resonator(hz, 870e6 + 6e6 * settings[0], 5, 0.8), hz);
    return { settings, frequenciesHz, traces: { S11: measured(frequenciesHz, reflection) } };
  };
  // The cable turns the trace by less than half a cycle, which shows the echo only roughly.
  const cabled = probeThrough((reflection, hz) => behindConnector(reflection, hz, 1, 0.8e-9));
  const goalOf = (toleranceHz) => ({ targetsHz: [895e6], toleranceHz, mostSweeps: 20 });

  it('is uncertain through a cable, also while tracking, and the advice is to calibrate', async () => {
    const goal = goalOf(0.5e6);
    const tuning = await seekTargets(CHANNELS, goal, cabled);
    const tracked = (await trackTargets(tuning, goal, cabled).next()).value;
    expect([tuning.statuses, tracked.statuses]).toEqual([['uncertain'], ['uncertain']]);
    expect(tuning.samples.length).toBeLessThanOrEqual(8);
    expect(adviceOn(tuning.sweep, 'S11', tuning.best.dips[0], 895e6)).toMatch(/calibrate at the antenna/);
  });

  it.each([
    ['a calibration at the antenna', probeThrough((reflection) => reflection), 0.5e6],
    ['a wider tolerance', cabled, 3e6],
  ])('is truly tuned with %s', async (_, probe, toleranceHz) => {
    const { statuses, best } = await seekTargets(CHANNELS, goalOf(toleranceHz), probe);
    expect(statuses).toEqual(['tuned']);
    expect(Math.abs(870e6 + 6e6 * best.settings[0] - 895e6)).toBeLessThan(toleranceHz);
  });
});

describe('a table of readings that are each uncertain by 2 MHz', () => {
  const samples = Array.from(steps(0, 10, 0.25), (volts) => ({
    settings: [volts],
    dips: [{ frequencyHz: 820e6 + 15e6 * volts, sigmaHz: 2e6, levelDb: -10 }],
  }));

  it('is no more certain than they are, however many there are', () => {
    expect(tableEntryFor(fitSurface(CHANNELS, samples), [900e6]).sigmasHz[0]).toBeGreaterThanOrEqual(2e6);
  });

  it('is verified to 5 MHz, but not to 3', () => {
    const table = buildTable(CHANNELS, samples, 4);
    const entries = table.entries.map((entry) => ({ ...entry, verifiedHz: [entry.targetsHz[0] + 0.5e6] }));
    expect(verificationOf({ ...table, entries }, 5e6)).toMatchObject({ within: 4, uncertain: 0 });
    expect(verificationOf({ ...table, entries }, 3e6)).toMatchObject({ within: 0, uncertain: 4 });
  });
});
