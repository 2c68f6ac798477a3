import { readBench } from '@beambench/formats';
import { beamMetrics, magnitudes } from '@beambench/kernel';
import { calibrationAt, planBeam } from '@beambench/procedures';
import { expect, it } from 'vitest';
import { design } from './benches.js';

const PAIR = { ...design, taper: { ...design.taper, edge: 1 }, feed: { ...design.feed, order: [1, 1] } };
const FAULTLESS = { gainDb: 0, phaseDeg: 0 };

function benchOf(channels, phase, attenuation) {
  const beamformer = {
    driver: 'text-board',
    address: 'tcp://127.0.0.1:1',
    channels,
    reply: 'OK',
    phase: { command: 'P {channel} {code}', ...phase },
    attenuation: attenuation && { command: 'A {channel} {code}', ...attenuation },
  };
  return readBench({ name: 'bench.json', content: JSON.stringify({ version: 1, beamformer }) });
}

const tableOf = (...channels) => ({ points: [{ frequencyHz: 7.9e9, channels }] });
const BOARD = benchOf(2, { bits: 4 }, { bits: 2, stepDb: 1 });

it("undoes a channel's error, and gives the weights that the board will really have", () => {
  const { codes, beam } = planBeam(PAIR, BOARD, {
    scanDeg: 0,
    calibration: tableOf(FAULTLESS, { gainDb: 2, phaseDeg: 45 }),
  });
  expect(codes[1]).toEqual({ phase: 14, attenuation: 2 });
  expect([beam.weights.re[1], beam.weights.im[1]]).toEqual([expect.closeTo(1), expect.closeTo(0)]);
});

it('corrects only the phase on a board without attenuators', () => {
  const calibration = tableOf(FAULTLESS, { gainDb: -6.0206, phaseDeg: -45 });
  const { codes, beam } = planBeam(PAIR, benchOf(2, { bits: 4, stepDeg: -22.5 }), {
    scanDeg: 0,
    calibration,
  });
  expect(codes[1].phase).toBe(14);
  expect([...magnitudes(beam.weights)]).toEqual([expect.closeTo(1), expect.closeTo(0.5)]);
});

it('picks the pair of codes whose errors cancel', () => {
  // The attenuator's 2 dB state turns the phase by a step, and the shifter's state that turns it back gains 1 dB.
  const phaseStates = Array(16).fill([0, 0]).with(15, [1, 0]);
  const attenuationStates = [
    [0, 0],
    [0, 11],
    [0, 22.5],
    [0, 0],
  ];
  const calibration = tableOf(FAULTLESS, { gainDb: 1, phaseDeg: 0, phaseStates, attenuationStates });
  expect(planBeam(PAIR, BOARD, { scanDeg: 0, calibration }).codes[1]).toEqual({ phase: 15, attenuation: 2 });
});

it('turns all channels together to stay within a short shifter, and reports what it still cannot reach', () => {
  const short = benchOf(12, { bits: 8, stepDeg: 264 / 255 });
  const near = planBeam(design, short, { scanDeg: 2 });
  expect(near.outOfReach).toEqual([]);
  expect(beamMetrics(near.beam).peakDeg).toBeCloseTo(2, 1);
  expect(planBeam(design, short, { scanDeg: 12 }).outOfReach.length).toBeGreaterThan(0);
  expect(planBeam(design, benchOf(12, { bits: 2 }), { scanDeg: 12 }).outOfReach).toEqual([]);
});

it('interpolates the short way round', () => {
  const points = [
    { frequencyHz: 7e9, channels: [{ gainDb: 0, phaseDeg: 170, phaseStates: [[0, 2], null] }] },
    {
      frequencyHz: 8e9,
      channels: [
        {
          gainDb: 2,
          phaseDeg: -150,
          phaseStates: [
            [4, 6],
            [1, 1],
          ],
        },
      ],
    },
  ];
  expect(calibrationAt({ points }, 7.75e9)).toMatchObject([
    { gainDb: 1.5, phaseDeg: -160, phaseStates: [[3, 5], null] },
  ]);
});

it.each([
  [{ calibration: tableOf(FAULTLESS) }, 'the calibration has 1 channels, but the array has 2'],
  [{ calibration: tableOf(FAULTLESS, FAULTLESS), frequencyHz: 9e9 }, 'is for 7.9 GHz, not 9 GHz'],
  [
    { calibration: tableOf(FAULTLESS, { ...FAULTLESS, phaseStates: [null, null] }) },
    'it is for another board',
  ],
])('refuses a calibration that does not fit (%#)', (request, message) => {
  expect(() => planBeam(PAIR, BOARD, { scanDeg: 0, ...request })).toThrow(message);
});

it('turns all channels together when that brings each of them onto a state', () => {
  // The two shifters' states lie 10° and 12° past the nominal ones, so each alone would round the other way.
  const channels = [10, 12].map((deg) => ({ ...FAULTLESS, phaseStates: Array(16).fill([0, deg]) }));
  const { codes } = planBeam(PAIR, benchOf(2, { bits: 4 }), {
    scanDeg: 0,
    calibration: tableOf(...channels),
  });
  expect(codes[0]).toEqual(codes[1]);
});
