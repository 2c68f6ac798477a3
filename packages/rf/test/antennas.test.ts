import { readFileSync } from 'node:fs';
import { readAntenna, writeAntenna } from '@beambench/formats';
import { cx, SPEED_OF_LIGHT_M_PER_S } from '@beambench/kernel';
import * as rf from '@beambench/rf';
import { describe, expect, it } from 'vitest';

const example = (name) =>
  readAntenna({
    name,
    content: readFileSync(new URL(`../../../examples/antennas/${name}.yaml`, import.meta.url)),
  });
const betaPerMm = (hz) => (2 * Math.PI * hz) / SPEED_OF_LIGHT_M_PER_S / 1000;

describe('the PIFA with a series capacitor', () => {
  const lengthMm = (0.43 * SPEED_OF_LIGHT_M_PER_S) / 1e6;

  it.each([
    [100, 0.65, 733.8, 1003.0, 31.4],
    [50, 0.5, 759.9, 961.6, 23.6],
    [150, 0.8, 711.9, 956.3, 29.6],
  ])('of %d Ω, cut at %d, tunes from %d to %d MHz', (z0Ohm, position, lowMhz, highMhz, percent) => {
    const tuning = rf.pifaTuning(
      { z0Ohm, outerMm: position * lengthMm, innerMm: (1 - position) * lengthMm },
      [1, 4],
    );
    expect(tuning.lowestHz / 1e6).toBeCloseTo(lowMhz, 1);
    expect(tuning.highestHz / 1e6).toBeCloseTo(highMhz, 1);
    expect(100 * tuning.range).toBeCloseTo(percent, 1);
  });

  it('is designed with lengths at which eq. 2.1 is zero at both ends of the band', () => {
    const { innerMm, outerMm } = rf.designPifa([750e6, 950e6], [1, 4], { z0Ohm: 100 });
    for (const [hz, pf] of [
      [750e6, 4],
      [950e6, 1],
    ]) {
      const beyond = -1e12 / (2 * Math.PI * hz * pf) - 100 / Math.tan(betaPerMm(hz) * outerMm);
      expect(beyond + 100 * Math.tan(betaPerMm(hz) * innerMm)).toBeCloseTo(0, 5);
    }
  });

  it('has no design for a band that is wider than the root of the capacitance ratio', () => {
    expect(rf.designPifa([500e6, 1001e6], [1, 4], { z0Ohm: 100 })).toBeUndefined();
  });
});

describe('a tunable capacitor', () => {
  const part = { seriesOhm: 2, packageNh: 0.45, breakdownVolts: 15 };
  const spice = { kind: 'spice', cjoPf: 4, vjVolts: 1, m: 0.5, cpPf: 0.5, ...part };
  const table = { kind: 'table', volts: [1, 3], capacitancesPf: [4, 1], ...part };
  const bank = { kind: 'bank', statesPf: [3.8, 0.8], ...part };

  it('follows the SPICE law, a C-V table or its states', () => {
    expect(rf.capacitancePf(spice, 3)).toBeCloseTo(2.5, 12);
    expect(rf.capacitancePf(table, 2)).toBeCloseTo(2, 12);
    expect(rf.capacitancePf(bank, 1)).toBe(0.8);
  });

  it.each([
    [spice, -1, /forward/],
    [table, 4, /runs from 1 to 3 V/],
    [bank, 0.5, /states 0 to 1/],
  ])('refuses a setting that it does not have', (capacitor, setting, message) => {
    expect(() => rf.capacitancePf(capacitor, setting)).toThrow(message);
  });

  it.each([
    [0, 0.75e9, 27.9],
    [0, 1.7e9, 12.3],
    [1, 2.2e9, 45.2],
  ])('in state %d at %d Hz has a Q of %d', (state, hz, q) => {
    expect(rf.capacitorQ(bank, state, hz)).toBeCloseTo(q, 1);
  });

  it('says what the RF swing reaches', () => {
    expect(rf.overdrives(spice, 5, 4)).toEqual([]);
    expect(rf.overdrives(spice, 2, 4)).toEqual(['forward bias']);
    expect(rf.overdrives(spice, 12, 4)).toEqual(['breakdown']);
    expect(rf.overdrives(bank, 0, 14)).toEqual([]);
  });
});

describe('the circuit', () => {
  const lone = (arm = {}, capacitor = {}) => ({
    feed: 'single',
    permittivity: 1,
    shortNh: 1e-6,
    couplingPf: 0,
    maxVolts: 15,
    capacitor: { kind: 'bank', statesPf: [4, 1], seriesOhm: 0, packageNh: 0, ...capacitor },
    arms: [
      {
        name: 'only',
        bandHz: [0.7e9, 1.1e9],
        z0Ohm: 100,
        tapMm: 1,
        innerMm: 44.12,
        outerMm: 83.79,
        feedNh: 1e-3,
        decouplingPf: 0,
        innerShuntPf: 0,
        outerShuntPf: 0,
        biasOhm: 1e12,
        lossOhm: 0,
        radiationOhm: 1e5,
        radiationExponent: 2,
        ...arm,
      },
    ],
  });
  const sAt = (antenna, settings, hz) => {
    const { s } = rf.antennaNetwork(antenna, settings, Float64Array.of(hz));
    return Array.from(s.re, (_, i) => cx.at(s, i));
  };

  it('resonates as the bare PIFA does when it is fed close to the short', () => {
    expect(rf.armResonanceHz(lone(), [0], 0) / 733.8e6).toBeCloseTo(1, 3);
    expect(rf.armResonanceHz(lone(), [1], 0) / 1003e6).toBeCloseTo(1, 3);
  });

  it('loses in a resistor what the peak voltage on its capacitor implies', () => {
    const figures = rf.armFigures(lone({ tapMm: 3, innerMm: 42 }, { seriesOhm: 2 }), [1], 0);
    const amps = figures.peakVoltsAt1W * 2 * Math.PI * figures.resonanceHz * 1e-12;
    expect(amps ** 2).toBeGreaterThan(0.5);
    expect(figures.efficiency + (2 * amps ** 2) / 2 + 10 ** (figures.matchDb / 10)).toBeCloseTo(1, 6);
  });

  it('has the bandwidth of a resonator of its Q', () => {
    const { resonanceHz, bandwidthHz, matchDb, q } = rf.armFigures(
      lone({ tapMm: 3, innerMm: 42 }, { seriesOhm: 2 }),
      [1],
      0,
    );
    // |Γ|² = (Γ₀² + x²)/(1 + x²), where x = (1 ± Γ₀)·Q·Δf/f, with the sign of the coupling.
    const [floor, level] = [10 ** (matchDb / 20), 10 ** -0.7];
    const x = Math.sqrt((level - floor ** 2) / (1 - level));
    const misses = [1, -1].map((sign) =>
      Math.abs((bandwidthHz * q * (1 + sign * floor)) / (2 * x * resonanceHz) - 1),
    );
    expect(Math.min(...misses)).toBeLessThan(0.02);
  });

  it('with two coupled feeds is reciprocal, and radiates all that it keeps if nothing else has loss', () => {
    const { antenna } = example('dual-feed');
    const lossless = {
      ...antenna,
      capacitor: { ...antenna.capacitor, seriesOhm: 0 },
      arms: antenna.arms.map((arm) => ({ ...arm, lossOhm: 0, biasOhm: 1e15 })),
    };
    const { resonanceHz, efficiency } = rf.armFigures(lossless, [5, 1], 1);
    const [, s12, s21, s22] = sAt(lossless, [5, 1], resonanceHz);
    expect(cx.abs(s12)).toBeGreaterThan(0.05);
    expect(cx.abs(cx.sub(s12, s21))).toBeLessThan(1e-10);
    expect(cx.abs(s12) ** 2 + cx.abs(s22) ** 2 + efficiency).toBeCloseTo(1, 8);
  });
});

describe('the fitted examples', () => {
  it.each([
    ['dual-feed', 0, [0, 5], 750],
    ['dual-feed', 0, [5, 5], 950],
    ['dual-feed', 0, [10, 5], 1000],
    ['dual-feed', 0, [20, 5], 1050],
    ['dual-feed', 1, [5, 0], 1700],
    ['dual-feed', 1, [5, 5], 2050],
    ['dual-feed', 1, [5, 10], 2170],
    ['dual-feed', 1, [5, 20], 2200],
    ['contiguous', 0, [0, 20], 1200],
    ['contiguous', 0, [20, 20], 1600],
    ['contiguous', 1, [0, 0], 1600],
    ['contiguous', 1, [0, 20], 2300],
    ['dual-band', 0, [0, 5], 700],
    ['dual-band', 0, [20, 5], 1000],
    ['dual-band', 1, [5, 0], 1700],
    ['dual-band', 1, [5, 20], 2300],
  ])('%s has arm %d at %j V close to %d MHz', (name, arm, settings, mhz) => {
    expect(Math.abs(rf.armResonanceHz(example(name).antenna, settings, arm) / mhz / 1e6 - 1)).toBeLessThan(
      0.012,
    );
  });

  it.each(['dual-feed', 'contiguous', 'dual-band'])(
    '%s is labelled, and lists its true residuals',
    (name) => {
      const { antenna, measured, description } = example(name);
      const text = readFileSync(new URL(`../../../examples/antennas/${name}.yaml`, import.meta.url), 'utf8');
      const listed = [...text.matchAll(/model: ([-\d.]+)/g)].map((match) => Number(match[1]));
      expect(description).toContain('FITTED');
      expect(rf.residualsOf(antenna, measured).map(({ model }) => Number(model.toPrecision(5)))).toEqual(
        listed,
      );
    },
  );
});

describe('a fit', () => {
  const { antenna } = example('dual-band');
  const withLow = (changes) => ({
    ...antenna,
    arms: antenna.arms.with(0, { ...antenna.arms[0], ...changes }),
  });
  const figuresOf = (truth, figures) =>
    rf
      .residualsOf(
        truth,
        [0, 3, 15].flatMap((volts) =>
          figures.map((figure) => ({ arm: 'low', settings: [volts, 5], figure, value: 0, tolerance: 0.1 })),
        ),
      )
      .map((one) => ({ ...one, value: one.model }));

  it('recovers hidden parameters', () => {
    const measured = figuresOf(withLow({ outerMm: 52, lossOhm: 2.5 }), ['resonanceMhz', 'efficiencyPercent']);
    const [{ outerMm, lossOhm }] = rf.fitAntenna(antenna, ['low.outerMm', 'low.lossOhm'], measured).arms;
    expect(outerMm).toBeCloseTo(52, 1);
    expect(lossOhm).toBeCloseTo(2.5, 1);
  });

  it('gives a circuit that can be read back, whatever the figures ask', () => {
    const measured = figuresOf(withLow({ radiationExponent: 12 }), ['efficiencyPercent']);
    const fitted = rf.fitAntenna(antenna, ['low.radiationExponent'], measured);
    expect(
      readAntenna({ name: 'fitted', content: writeAntenna({ antenna: fitted, measured: [] }) }).antenna,
    ).toEqual(fitted);
  });

  it('names a parameter that does not exist', () => {
    expect(() => rf.fitAntenna(antenna, ['low.height'], [])).toThrow(/cannot fit "low.height"/);
  });
});

describe('LTE', () => {
  it("finds band 17's third harmonic in band 4, and none for 5 + 1", () => {
    expect(rf.harmonicsOf([17, 4])).toEqual([
      { order: 3, fromBand: 17, intoBand: 4, spanHz: [2112e6, 2148e6] },
    ]);
    expect(rf.harmonicsOf([5, 1])).toEqual([]);
  });

  it('needs both links of the first band, and the downlink of the second', () => {
    expect(rf.carrierChannels([5, 1], 10e6)).toEqual([
      [
        [831.5e6, 841.5e6],
        [876.5e6, 886.5e6],
      ],
      [[2135e6, 2145e6]],
    ]);
  });
});
