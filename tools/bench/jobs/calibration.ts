import { cutMetrics, diagnose, errorsOfGains, outliersOf, trendsOf } from '@beambench/analysis';
import type { Calibration } from '@beambench/formats';
import {
  beamMetrics,
  buildArray,
  type Complex,
  cx,
  dbToAmplitude,
  highest,
  radians,
  type Random,
  seededRandom,
  steps,
} from '@beambench/kernel';
import { calibrate, measure, planBeam } from '@beambench/procedures';
import {
  DESIGN,
  type GainAndPhase,
  inLab,
  median,
  noiseForSnrDb,
  rms,
  rmsMiss,
  spoiltCut,
  type Vices,
} from '../calibration-trials.js';
import { numpyTrials } from '../numpy-cuts.js';
import type { Result } from '../timing.js';

const SCANS_DEG = [0, 6, 12];
/** Of the thesis's six delay-line boards (Avser 2015, Fig. 3.12). */
const THESIS_SCANS_DEG = [0, 3, 6, 9, 12, 14];

async function overSeeds<Value>(count: number, trial: (seed: number) => Promise<Value>): Promise<Value[]> {
  const outcomes: Value[] = [];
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

interface Outcome extends GainAndPhase {
  readonly isSure: boolean;
  /** The RMS miss in phase over the RMS uncertainty that was stated. */
  readonly honesty: number;
  readonly ms: number;
}

async function diagnosed(seeds: number, scansDeg: readonly number[], hasPhase: boolean): Promise<Outcome[]> {
  const trials = numpyTrials(seeds, scansDeg);
  return overSeeds(seeds, async (seed) => {
    const { truth, cuts } = trials[seed - 1];
    const startMs = performance.now();
    const { channels, doubts } = await diagnose(
      hasPhase ? cuts : cuts.map((cut) => ({ ...cut, pattern: { ...cut.pattern, phaseDeg: undefined } })),
    );
    const miss = rmsMiss(channels, truth);
    const honesty = miss.phaseDeg / rms(channels.map(({ phaseSigmaDeg }) => phaseSigmaDeg));
    return { ...miss, honesty, isSure: doubts.length === 0, ms: performance.now() - startMs };
  });
}

function verdicts(name: string, outcomes: readonly Outcome[]): Record<string, number> {
  const count = (test: (one: Outcome) => boolean): number => outcomes.filter(test).length;
  return {
    [`${name}Within3Deg`]: count(({ phaseDeg }) => phaseDeg < 3),
    [`${name}Doubted`]: count(({ isSure }) => !isSure),
    [`${name}SureButOff`]: count(({ isSure, phaseDeg }) => isSure && phaseDeg >= 3),
    [`${name}SlowestMs`]: highest(outcomes.map(({ ms }) => ms)),
  };
}

/** NumPy's cuts, with errors of 15° and 0.7 dB, and noise 45 dB below the peak. */
export async function diagnosis(): Promise<Result> {
  const withPhase = await diagnosed(100, [0], true);
  const sixCuts = await diagnosed(30, THESIS_SCANS_DEG, false);
  const oneCut = await diagnosed(30, [6], false);
  return {
    ratios: {},
    figures: {
      ...accuracy('withPhase', withPhase),
      withPhaseMissOverSigma: rms(withPhase.map(({ honesty }) => honesty)),
      ...accuracy('sixCuts', sixCuts),
      sixCutsMissOverSigma: rms(sixCuts.map(({ honesty }) => honesty)),
      ...verdicts('sixCuts', sixCuts),
      ...verdicts('oneCut', oneCut),
    },
  };
}

const anyPhase = (levelDb: number, random: Random): Complex =>
  cx.polar(dbToAmplitude(levelDb), 2 * Math.PI * random.uniform());

/** Each is the scans, and what the ARRAY file does not know. */
const MISMATCHES: Record<string, [number[], (random: Random) => Vices]> = {
  none: [[6], () => ({})],
  element: [[6], () => ({ exponent: 1.5 })],
  otherElement: [[6], () => ({ exponent: 3 })],
  coupling: [[6], (random) => ({ coupling: anyPhase(-18, random) })],
  echo: [[6], (random) => ({ echo: { size: anyPhase(-25, random), offsetDeg: 10 + 50 * random.uniform() } })],
  states: [SCANS_DEG, () => ({ states: { gainDb: 0.5, phaseDeg: 4 } })],
  taper: [[6], () => ({ isUntapered: true })],
  range7m5: [[6], () => ({ distanceM: 7.5 })],
  range17m5: [[6], () => ({ distanceM: 17.5 })],
};

/** Boards with errors of 3° and 0.25 dB, on ranges that differ from the model: are the verdict and the ± true? */
export async function diagnosisCoverage(): Promise<Result> {
  const figures: Record<string, number> = {};
  for (const [name, [scansDeg, vicesOf]] of Object.entries(MISMATCHES)) {
    const trials = await overSeeds(100, async (seed) => {
      const random = seededRandom(seed);
      const errors = Array.from({ length: 12 }, () => ({
        gainDb: 0.25 * random.normal(),
        phaseDeg: 3 * random.normal(),
      }));
      const vices = vicesOf(random);
      const { channels, doubts } = await diagnose(
        scansDeg.map((scanDeg) => spoiltCut(errors, vices, random, scanDeg)),
      );
      const miss = rmsMiss(channels, errors);
      return {
        isReliable: doubts.length === 0,
        phase: miss.phaseDeg / rms(channels.map(({ phaseSigmaDeg }) => phaseSigmaDeg)),
        gain: miss.gainDb / rms(channels.map(({ gainSigmaDb }) => gainSigmaDb)),
      };
    });
    const reliable = trials.filter(({ isReliable }) => isReliable);
    figures[`${name}Reliable`] = reliable.length;
    if (reliable.length === 0) continue;
    figures[`${name}PhaseOverSigma`] = rms(reliable.map(({ phase }) => phase));
    figures[`${name}GainOverSigma`] = rms(reliable.map(({ gain }) => gain));
  }
  return { ratios: {}, figures };
}

/** Of 5,000 sound boards with each spread of errors, the percentage that raise an alarm or have a channel examined. */
export function falseAlarms(): Result {
  const [array, boards] = [buildArray(DESIGN), 5000];
  const figures = [
    [3, 0.25],
    [20, 1],
    [200, 1.5],
  ].flatMap(([phaseDeg, gainDb]) => {
    const random = seededRandom(1);
    const draw = (): Complex =>
      cx.polar(dbToAmplitude(gainDb * random.normal()), radians(phaseDeg * random.normal()));
    const trials = Array.from({ length: boards }, () => {
      const errors = errorsOfGains(
        Array.from(array.amplitudes, draw),
        Array.from(array.amplitudes, () => 0),
      );
      const { suggestedDistanceM, edgeExcessDb } = trendsOf(array, errors);
      return {
        shortRange: suggestedDistanceM,
        otherTaper: edgeExcessDb,
        examined: outliersOf(errors).length,
      };
    });
    return (['shortRange', 'otherTaper', 'examined'] as const).map(
      (key) =>
        [`${key}At${phaseDeg}DegPercent`, (100 * trials.filter((one) => one[key]).length) / boards] as const,
    );
  });
  return { ratios: {}, figures: Object.fromEntries(figures) };
}

/** Of 10 seeds of `virtual:uncalibrated`, those on which a bit stuck high is named, and all bits named wrongly. */
export async function stuckBits(): Promise<Result> {
  const figures: Record<string, number> = { wronglyNamed: 0 };
  for (const isPowerOnly of [false, true]) {
    for (const [part, bit] of [
      ['phase', 5],
      ['phase', 4],
      ['attenuation', 4],
    ] as const) {
      const hits = await overSeeds(10, (seed) => {
        const imperfections = { stuckBits: [{ channel: seed, part, bit, level: 1 as const }] };
        return inLab({ name: 'uncalibrated', seed, imperfections }, async ({ bench, run }) => {
          const { channels } = await calibrate(DESIGN, bench, { ...run(), isPowerOnly });
          const isHit =
            channels[seed].stuckBits?.some((one) => one.part === part && one.bit === bit) ?? false;
          figures.wronglyNamed += channels.flatMap((one) => one.stuckBits ?? []).length - Number(isHit);
          return isHit;
        });
      });
      figures[`${part}Bit${bit}${isPowerOnly ? 'PowerOnly' : ''}`] = hits.filter(Boolean).length;
    }
  }
  return { ratios: {}, figures };
}

/** Errors of 20° and 1 dB, with faultless states and an SNR of 30 dB for each channel. */
export async function calibration(): Promise<Result> {
  const imperfections = { gainErrorDb: 1, phaseErrorDeg: 20, noiseDb: noiseForSnrDb(30) };
  const trial = (isPowerOnly: boolean) => (seed: number) =>
    inLab({ name: 'ideal', seed, imperfections }, async ({ bench, truth, run }) => {
      const { channels } = await calibrate(DESIGN, bench, { ...run(), isPowerOnly });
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
  const trials = await overSeeds(21, (seed) =>
    inLab({ name: 'uncalibrated', seed }, async ({ bench, run }) => {
      const excess = async (calibration?: Calibration): Promise<number[]> => {
        const cuts = await measure(DESIGN, bench, {
          ...run(),
          scansDeg: SCANS_DEG,
          anglesDeg,
          calibration,
        });
        return cuts.map(({ pattern, beam: { scanDeg } }) => {
          const faultless = beamMetrics(planBeam(DESIGN, bench, { scanDeg }).beam);
          return (cutMetrics(pattern, scanDeg).sllDb ?? NaN) - (faultless.sllDb ?? NaN);
        });
      };
      const channels = await calibrate(DESIGN, bench, { ...run() });
      const states = await calibrate(DESIGN, bench, { ...run(), states: { scansDeg: SCANS_DEG } });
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
