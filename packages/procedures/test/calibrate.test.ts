import { readFileSync, writeFileSync } from 'node:fs';
import { readCalibration } from '@beambench/formats';
import { beamMetrics, cx, dbToAmplitude, radians, wrapDeg } from '@beambench/kernel';
import { calibrate, planBeam, readRun } from '@beambench/procedures';
import { expect, it } from 'vitest';
import { median, noiseForSnrDb, rms, rmsMiss } from '../../../tools/bench/calibration-trials.js';
import { design, scratchFolder, virtualBench } from './benches.js';

const ERRORS = { gainErrorDb: 1, phaseErrorDeg: 20, noiseDb: noiseForSnrDb(30) };

async function calibrated(seed, imperfections, options = {}, changes = {}) {
  const { benchWith, truth } = await virtualBench({
    name: 'ideal',
    seed,
    imperfections,
    isInstant: 'states' in options,
  });
  const bench = benchWith(changes);
  return {
    ...(await calibrate(design, bench, { folder: scratchFolder(), isDurable: false, ...options })),
    bench,
    truth,
  };
}

/** What a channel of the virtual board really does at these codes. */
function hidden(truth, channel, { phase, attenuation }) {
  const { phase: shifter, attenuation: attenuator } = truth.stateErrors[channel];
  return [
    { gainDb: -0.5 * attenuation, phaseDeg: 5.625 * phase },
    truth.channelErrors[channel],
    shifter[phase],
    attenuator[attenuation],
  ].reduce((a, b) => ({ gainDb: a.gainDb + b.gainDb, phaseDeg: a.phaseDeg + b.phaseDeg }));
}

it.each([1, 2, 3])(
  'finds 12 channels in 16 sweeps, to 0.5° and 0.1 dB, through leakage (seed %i)',
  async (seed) => {
    const { channels, sweeps, truth } = await calibrated(seed, { ...ERRORS, leakDb: -10 });
    const miss = rmsMiss(channels, truth.channelErrors);
    expect(sweeps).toBe(16);
    expect(miss.phaseDeg).toBeLessThan(0.5);
    expect(miss.gainDb).toBeLessThan(0.1);
    // At 30 dB, each part of a mean of 16 has the noise 10^−1.5/√32 rad, or 0.32°, on a two-element channel.
    expect(Math.abs(rms(channels.map(({ phaseSigmaDeg }) => phaseSigmaDeg)) / 0.3 - 1)).toBeLessThan(0.5);
  },
);

it.each([
  [1, ERRORS, 48],
  [4, { ...ERRORS, gainErrorDb: 1.5, phaseErrorDeg: 200, leakDb: -25 }, 72],
])('finds them from power alone to 2° (seed %i)', async (seed, imperfections, mostSweeps) => {
  const { channels, sweeps, truth } = await calibrated(seed, imperfections, { isPowerOnly: true });
  expect(sweeps).toBeLessThanOrEqual(mostSweeps);
  expect(rmsMiss(channels, truth.channelErrors).phaseDeg).toBeLessThan(2);
});

it.each([false, true])(
  'follows unequal lines over frequency, from off broadside (power only: %s)',
  async (isPowerOnly) => {
    const vna = { start: '7.5 GHz', stop: '8.3 GHz', points: 9 };
    const imperfections = { ...ERRORS, noiseDb: -100, delayErrorNs: 0.15 };
    const { file, truth, bench } = await calibrated(5, imperfections, { angleDeg: 10, isPowerOnly }, { vna });
    const calibration = readCalibration({ name: file, content: readFileSync(file) });
    expect(calibration.points).toHaveLength(9);

    const frequencyHz = 8.25e9;
    const { beam, codes } = planBeam(design, bench, { scanDeg: 0, frequencyHz, calibration });
    const really = codes.map((code, i) => {
      const { gainDb, phaseDeg } = hidden(truth, i, code);
      return { gainDb, phaseDeg: phaseDeg - 360e-9 * truth.channelErrors[i].delayNs * (frequencyHz - 7.9e9) };
    });
    // All in phase, but for rounding to 5.625°.
    expect(
      Math.max(...really.map(({ phaseDeg }) => Math.abs(wrapDeg(phaseDeg - really[0].phaseDeg)))),
    ).toBeLessThan(5.7);
    expect(beam.array.frequencyHz).toBe(frequencyHz);
  },
);

it('measures the states that some beams need, and brings their side lobes to those of a faultless board', async () => {
  const scansDeg = [0, 6, 12];
  const excessesDb = [];
  for (const seed of [1, 2, 3]) {
    const imperfections = { ...ERRORS, noiseDb: -55, stateGainErrorDb: 0.4, statePhaseErrorDeg: 3 };
    const { calibration, bench, truth, sweeps } = await calibrated(seed, imperfections, {
      states: { scansDeg },
    });
    expect(sweeps).toBeLessThanOrEqual(256);
    excessesDb.push(
      scansDeg.map((scanDeg) => {
        const { beam, codes } = planBeam(design, bench, { scanDeg, calibration });
        const really = codes.map((code, i) => hidden(truth, i, code));
        const predicted = codes.map((_, i) => cx.at(beam.weights, i)).map(toGainAndPhase);
        expect(rmsMiss(predicted, really).phaseDeg).toBeLessThan(1);
        expect(rmsMiss(predicted, really).gainDb).toBeLessThan(0.15);
        const weights = cx.toArray(
          really.map(({ gainDb, phaseDeg }) => cx.polar(dbToAmplitude(gainDb), radians(phaseDeg))),
        );
        return (
          beamMetrics({ ...beam, weights }).sllDb -
          beamMetrics(planBeam(design, bench, { scanDeg }).beam).sllDb
        );
      }),
    );
  }
  for (const i of scansDeg.keys()) expect(median(excessesDb.map((excesses) => excesses[i]))).toBeLessThan(1);
});

function toGainAndPhase(value) {
  return { gainDb: 20 * Math.log10(cx.abs(value)), phaseDeg: (cx.arg(value) * 180) / Math.PI };
}

it('measures every phase state of a board that has no attenuators', async () => {
  const imperfections = { ...ERRORS, noiseDb: -80, stateGainErrorDb: 0.4, statePhaseErrorDeg: 3 };
  const changes = { beamformer: { attenuation: undefined } };
  const { calibration, truth } = await calibrated(1, imperfections, { states: 'all' }, changes);
  calibration.points[1].channels.forEach(({ phaseStates, attenuationStates }, i) => {
    const found = phaseStates.map(([gainDb, phaseDeg]) => ({ gainDb, phaseDeg }));
    // The states' mean is taken to be 0, and 64 errors of 4° miss that by about 0.5°.
    expect(rmsMiss(found, truth.stateErrors[i].phase).phaseDeg).toBeLessThan(1);
    expect(attenuationStates).toBeUndefined();
  });
});

it('names a dead channel, and does not turn the others down to match it', async () => {
  const { channels, calibration, bench } = await calibrated(1, { noiseDb: -55, dead: [0], reversed: [8] });
  expect([channels[0].fault, channels[8].fault]).toEqual(['dead', 'reversed']);
  const [plain, corrected] = [undefined, calibration].map((calibration) =>
    planBeam(design, bench, { scanDeg: 0, calibration }),
  );
  expect(corrected.dead).toEqual([0]);
  expect(corrected.codes.map(({ phase }) => phase)).toEqual([0, 0, 0, 0, 0, 0, 0, 0, 32, 0, 0, 0]);
  corrected.codes.forEach(({ attenuation }, i) =>
    expect(Math.abs(attenuation - plain.codes[i].attenuation)).toBeLessThan(2),
  );
});

it.each([false, true])('refuses to make a table of noise (power only: %s)', async (isPowerOnly) => {
  await expect(calibrated(1, ERRORS, { isPowerOnly }, { vna: { parameter: 'S11' } })).rejects.toThrow(
    'little but noise',
  );
});

it('refuses an angle where a group of three has its null', async () => {
  await expect(calibrated(1, ERRORS, { angleDeg: 41.8 })).rejects.toThrow(
    'sends almost nothing towards 41.8°',
  );
});

it('resumes with no sweep lost or doubled', async () => {
  const { benchWith, truth } = await virtualBench({ name: 'ideal', imperfections: ERRORS });
  const [stop, job] = [new AbortController(), { folder: scratchFolder(), isPowerOnly: true }];
  const onProgress = (done) => done === 18 && stop.abort();
  await expect(calibrate(design, benchWith(), { ...job, signal: stop.signal, onProgress })).rejects.toThrow();
  expect((await readRun(job.folder)).readings).toHaveLength(18);
  const { channels } = await calibrate(design, benchWith(), { ...job, resume: true });
  expect((await readRun(job.folder)).readings).toHaveLength(48);
  expect(rmsMiss(channels, truth.channelErrors).phaseDeg).toBeLessThan(2);
});

it('refuses to resume from a log that has lost a line', async () => {
  const { benchWith } = await virtualBench({ name: 'ideal', imperfections: ERRORS });
  const folder = scratchFolder();
  await calibrate(design, benchWith(), { folder });
  const log = `${folder}/readings.jsonl`;
  writeFileSync(log, readFileSync(log, 'utf8').split('\n').toSpliced(2, 1).join('\n'));
  await expect(calibrate(design, benchWith(), { folder, resume: true })).rejects.toThrow(
    'line 3: this is not',
  );
});
