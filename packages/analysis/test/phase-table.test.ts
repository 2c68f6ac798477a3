import {
  buildPhaseTable,
  densePhaseTable,
  phaseAtVolts,
  phaseSpanDeg,
  voltsForPhase,
} from '@beambench/analysis';
import { cx, radians, steps } from '@beambench/kernel';
import { expect, it } from 'vitest';

/** An S-shaped curve, as a varactor's is. */
const shifter = (volts) => 100 * (Math.atan((volts - 9) / 3) + Math.atan(3));

/** Behind a cable that turns the phase by 120° between the two sweep points. */
function sweepOf(phaseDegAt, voltages = steps(0, 20, 1)) {
  const network = (volts) => ({
    ports: 2,
    frequenciesHz: Float64Array.of(5e9, 6e9),
    z0Ohm: [50, 50],
    s: cx.toArray(
      [170, 50].flatMap((cableDeg) => [
        cx.of(0),
        cx.of(0),
        cx.polar(0.5, radians(phaseDegAt(volts) + cableDeg)),
        cx.of(0),
      ]),
    ),
  });
  return {
    variable: 'voltage',
    steps: Array.from(voltages, (value) => ({ value, name: `${value}V.s2p`, network: network(value) })),
  };
}

it.each([1, -1])('follows the curve between voltages, and inverts it (sense %i)', (sense) => {
  const table = buildPhaseTable(
    sweepOf((volts) => sense * shifter(volts)),
    5.5e9,
  );
  expect(phaseSpanDeg(table)).toBeCloseTo(sense * shifter(20), 6);
  expect(table.points[4].gainDb).toBeCloseTo(-6.02, 2);
  for (const volts of steps(0.3, 19.9, 0.7)) {
    expect(Math.abs(phaseAtVolts(table, volts) - sense * shifter(volts))).toBeLessThan(0.2);
    const setting = voltsForPhase(table, sense * shifter(volts) - 720);
    expect(setting.missDeg).toBe(0);
    expect(Math.abs(shifter(setting.volts) - shifter(volts))).toBeLessThan(0.2);
  }
});

it('reports a phase out of reach, and never leaves the measured voltages', () => {
  const table = buildPhaseTable(sweepOf(shifter), 5e9);
  expect(voltsForPhase(table, 270)).toEqual({ volts: 20, missDeg: expect.closeTo(shifter(20) - 270) });
  expect(voltsForPhase(table, 350)).toEqual({ volts: 0, missDeg: expect.closeTo(10) });
  expect([0, 360].map((phaseDeg) => voltsForPhase(table, phaseDeg))).toEqual(
    Array(2).fill({ volts: 0, missDeg: 0 }),
  );
  expect(() => phaseAtVolts(table, 20.1)).toThrow('covers 0 V to 20 V');
});

it('adds rows until straight lines follow the curve', () => {
  const { points } = densePhaseTable(buildPhaseTable(sweepOf(shifter), 5e9), 3);
  expect([points[0].volts, points.at(-1).volts]).toEqual([0, 20]);
  points.slice(1).forEach((to, i) => {
    const from = points[i];
    expect(to.phaseDeg).toBeGreaterThan(from.phaseDeg);
    expect(Math.abs((from.phaseDeg + to.phaseDeg) / 2 - shifter((from.volts + to.volts) / 2))).toBeLessThan(
      0.25,
    );
  });
});

it('leaves out noise on a flat part', () => {
  const table = buildPhaseTable(
    sweepOf((volts) => [0, 40, 80, 79, 81][volts], steps(0, 4, 1)),
    5e9,
  );
  expect(table.points.map(({ volts }) => volts)).toEqual([0, 1, 2, 4]);
});

it.each([
  [(volts) => 20 * volts - 0.8 * volts ** 2, 5e9, 'turns back'],
  [(volts) => 170 * volts, 5e9, 'jumps 170° from 0 V to 1 V'],
  [() => 10, 5e9, 'two voltages or more that differ'],
  [shifter, 7e9, 'outside the sweep'],
])('refuses a sweep that gives no table (%#)', (curve, frequencyHz, message) => {
  expect(() => buildPhaseTable(sweepOf(curve), frequencyHz)).toThrow(message);
});
