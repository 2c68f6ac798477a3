import { cutMetrics, diagnose } from '@beambench/analysis';
import type { Calibration } from '@beambench/formats';
import { beamMetrics, highest, seededRandom, steps } from '@beambench/kernel';
import { calibrate, measure, planBeam } from '@beambench/procedures';
import {
  DESIGN,
  type GainAndPhase,
  inLab,
  median,
  noiseForSnrDb,
  noisyCut,
  randomErrors,
  rms,
  rmsMiss,
  SIX_SCANS_DEG,
} from '../calibration-trials.js';
import type { Result } from '../timing.js';

const SCANS_DEG = [0, 6, 12];

async function overSeeds<Outcome>(
  count: number,
  trial: (seed: number) => Promise<Outcome>,
): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  for (let seed = 1; seed <= count; seed++) outcomes.push(await trial(seed));
  return outcomes;
}

function accuracy(name: string, misses: readonly GainAndPhase[]): Record<string, number> {
  return {
    [`${name}Deg`]: rms(misses.map(({ phaseDeg }) => phaseDeg)),
    [`${name}WorstDeg`]: highest(misses.map(({ phaseDeg }) => phaseDeg)),
    [`${name}Db`]: rms(misses.map(({ gainDb }) => gainDb)),
    [`${name}WorstDb`]: highest(misses.map(({ gainDb }) => gainDb)),
  };
}

/** Errors of 15° and 0.7 dB under noise 45 dB below the peak: from one cut with phase, and from six without. */
export async function diagnosis(): Promise<Result> {
  const trial = (hasPhase: boolean, scansDeg: readonly number[]) => async (seed: number) => {
    const random = seededRandom(seed);
    const errors = randomErrors(random);
    const cuts = scansDeg.map((scanDeg) => noisyCut({ errors, random, hasPhase }, scanDeg));
    const startMs = performance.now();
    const { channels, doubts } = await diagnose(cuts);
    return { ...rmsMiss(channels, errors), isSure: doubts.length === 0, ms: performance.now() - startMs };
  };
  const [withPhase, retrieved] = [
    await overSeeds(100, trial(true, [0])),
    await overSeeds(30, trial(false, SIX_SCANS_DEG)),
  ];
  const share = (test: (one: (typeof retrieved)[number]) => boolean): number =>
    retrieved.filter(test).length / retrieved.length;
  return {
    ratios: {},
    figures: {
      ...accuracy('withPhase', withPhase),
      ...accuracy('retrieved', retrieved),
      retrievedWithin3Deg: share(({ phaseDeg }) => phaseDeg < 3),
      retrievedSure: share(({ isSure }) => isSure),
      retrievedSureButWrong: share(({ isSure, phaseDeg }) => isSure && phaseDeg >= 3),
      retrievedSlowestMs: highest(retrieved.map(({ ms }) => ms)),
    },
  };
}

/** Errors of 20° and 1 dB, with faultless states and an SNR of 30 dB for each channel. */
export async function calibration(): Promise<Result> {
  const imperfections = { gainErrorDb: 1, phaseErrorDeg: 20, noiseDb: noiseForSnrDb(30) };
  const trial = (isPowerOnly: boolean) => (seed: number) =>
    inLab({ name: 'ideal', seed, imperfections }, async ({ bench, truth, folder }) => {
      const { channels } = await calibrate(DESIGN, bench, { folder: folder(), isPowerOnly });
      return rmsMiss(channels, truth.channelErrors);
    });
  return {
    ratios: {},
    figures: {
      ...accuracy('orthogonal', await overSeeds(30, trial(false))),
      ...accuracy('powerOnly', await overSeeds(30, trial(true))),
    },
  };
}

/** How far the measured side lobes of `virtual:uncalibrated` stand above the faultless quantised array's: medians, in dB. */
export async function calibratedSideLobes(): Promise<Result> {
  const anglesDeg = [...steps(-90, 90, 1)];
  const trials = await overSeeds(9, (seed) =>
    inLab({ name: 'uncalibrated', seed }, async ({ bench, folder }) => {
      const excess = async (calibration?: Calibration): Promise<number[]> => {
        const cuts = await measure(DESIGN, bench, {
          folder: folder(),
          scansDeg: SCANS_DEG,
          anglesDeg,
          calibration,
        });
        return cuts.map(({ pattern, beam: { scanDeg } }) => {
          const faultless = beamMetrics(planBeam(DESIGN, bench, { scanDeg }).beam);
          return (cutMetrics(pattern, scanDeg).sllDb ?? NaN) - (faultless.sllDb ?? NaN);
        });
      };
      const channels = await calibrate(DESIGN, bench, { folder: folder() });
      const states = await calibrate(DESIGN, bench, { folder: folder(), states: { scansDeg: SCANS_DEG } });
      return {
        before: await excess(),
        channels: await excess(channels.calibration),
        states: await excess(states.calibration),
      };
    }),
  );
  const figures = (['before', 'channels', 'states'] as const).flatMap((stage) =>
    SCANS_DEG.map(
      (scanDeg, i) => [`${stage}At${scanDeg}Db`, median(trials.map((one) => one[stage][i]))] as const,
    ),
  );
  return { ratios: {}, figures: Object.fromEntries(figures) };
}
