import { amplitudeToDb, type Complex, cx, dbToAmplitude, highest, lowest, maximise } from '@beambench/kernel';
import { capacitancePf, capacitorQ } from './capacitor.js';
import { type Antenna, biasedAntenna, capacitorOf, portOf } from './circuit.js';
import { bisect } from './pifa.js';

/** The match at which the thesis measures bandwidth. */
export const BANDWIDTH_LEVEL_DB = -7;
/** The thesis's figure for RF MEMS capacitors. */
export const MEMS_Q = 200;
/** How far past its band an arm's resonance is followed, and in what steps. */
const MARGIN = 1.1;
const STEP = 1.008;

/** One arm at its resonance. */
export interface ArmFigures {
  readonly resonanceHz: number;
  /** False if there is no dip in or near the arm's band. The other figures then describe no resonance. */
  readonly isResonant: boolean;
  readonly matchDb: number;
  /** At −7 dB. Zero if the dip is shallower. */
  readonly bandwidthHz: number;
  /** Of the arm as its port sees it. */
  readonly q: number;
  /** Radiated over available power, so with the mismatch. */
  readonly efficiency: number;
  /** To the other port, if there is one. Positive. */
  readonly isolationDb?: number;
  readonly capacitancePf: number;
  readonly capacitorQ: number;
  /** Across the capacitance, with 1 W available. It goes as the root of the power. */
  readonly peakVoltsAt1W: number;
}

/** The dip that lies downhill from where the arm takes most power. Arms tuned close together may share one. */
export function armResonanceHz(antenna: Antenna, settings: readonly number[], arm: number): number {
  const [drive, port] = [biasedAntenna(antenna, settings), portOf(antenna, arm)];
  const [lowHz, highHz] = antenna.arms[arm].bandHz;
  let best = { hz: highHz * MARGIN, watts: -Infinity };
  let [last, isRising] = [best, false];
  for (let hz = lowHz / MARGIN; hz < highHz * MARGIN; hz *= STEP) {
    const watts = drive(hz, port).absorbedWatts[arm];
    // Power that is still rising where the search ends belongs to a higher mode.
    if (watts < last.watts && isRising && last.watts > best.watts) best = last;
    [last, isRising] = [{ hz, watts }, watts > last.watts];
  }
  const depth = (hz: number): number => -cx.abs(drive(hz, port).s[port]);
  const step = depth(best.hz * STEP) > depth(best.hz) ? STEP : 1 / STEP;
  let { hz } = best;
  for (let i = 0; i < 20 && depth(hz * step) > depth(hz); i++) hz *= step;
  return maximise(depth, hz / STEP, hz * STEP).at;
}

export function armFigures(antenna: Antenna, settings: readonly number[], arm: number): ArmFigures {
  const [drive, port] = [biasedAntenna(antenna, settings), portOf(antenna, arm)];
  const resonanceHz = armResonanceHz(antenna, settings, arm);
  const { s, radiatedWatts, peakVolts } = drive(resonanceHz, port);
  const isUnmatched = (hz: number): boolean =>
    cx.abs(drive(hz, port).s[port]) > dbToAmplitude(BANDWIDTH_LEVEL_DB);
  const edgeHz = (step: number): number => {
    let hz = resonanceHz * step;
    for (let i = 0; i < 100 && !isUnmatched(hz); i++) hz *= step;
    return bisect(isUnmatched, hz / step, hz, 22);
  };
  const capacitor = capacitorOf(antenna, arm);
  return {
    resonanceHz,
    isResonant: [0.999, 1.001].every(
      (scale) => cx.abs(drive(scale * resonanceHz, port).s[port]) > cx.abs(s[port]),
    ),
    matchDb: amplitudeToDb(cx.abs(s[port])),
    bandwidthHz: isUnmatched(resonanceHz) ? 0 : edgeHz(STEP) - edgeHz(1 / STEP),
    q: qOf((hz) => drive(hz, port).s[port], resonanceHz),
    efficiency: radiatedWatts,
    isolationDb: s.length > 1 ? -amplitudeToDb(cx.abs(s[1 - port])) : undefined,
    capacitancePf: capacitancePf(capacitor, settings[arm]),
    capacitorQ: capacitorQ(capacitor, settings[arm], resonanceHz),
    peakVoltsAt1W: peakVolts[arm],
  };
}

/** Q = ω|Z′|/2R, which is ω|Γ′|/(1 − |Γ|²) behind any lossless match. */
function qOf(reflection: (hz: number) => Complex, hz: number): number {
  const share = 1e-5;
  const slope = cx.abs(cx.sub(reflection(hz * (1 + share)), reflection(hz * (1 - share)))) / (2 * share);
  return slope / (1 - cx.abs(reflection(hz)) ** 2);
}

/** Every state of a bank, or `count` voltages that lie closer together where a varactor is steeper. */
export function settingsOf(antenna: Antenna, arm: number, count = 7): number[] {
  const capacitor = capacitorOf(antenna, arm);
  if (capacitor.kind === 'bank') return [...capacitor.statesPf.keys()];
  const least = capacitor.kind === 'table' ? capacitor.volts[0] : 0;
  return Array.from({ length: count }, (_, i) =>
    Number((least + (antenna.maxVolts - least) * (i / (count - 1)) ** 2).toFixed(2)),
  );
}

/** Half the span of an arm's resonance, at one setting, while the other arm is tuned from end to end. */
export function pullHz(antenna: Antenna, setting: number, arm: number): number {
  if (antenna.arms.length < 2) return 0;
  const resonancesHz = settingsOf(antenna, 1 - arm, 5).map((other) =>
    armResonanceHz(antenna, arm === 0 ? [setting, other] : [other, setting], arm),
  );
  return (highest(resonancesHz) - lowest(resonancesHz)) / 2;
}

/** The least isolation at an arm's resonance while it is tuned from end to end, and the other keeps its setting. */
export function worstIsolationDb(antenna: Antenna, settings: readonly number[], arm: number): number {
  const leaks = settingsOf(antenna, arm).map((setting) => {
    const tuned = settings.with(arm, setting);
    return cx.abs(biasedAntenna(antenna, tuned)(armResonanceHz(antenna, tuned, arm), arm).s[1 - arm]);
  });
  return -amplitudeToDb(highest(leaks));
}

/** The efficiency with capacitors whose only loss is the Q of a MEMS part. */
export function memsEfficiency(antenna: Antenna, settings: readonly number[], arm: number): number {
  const arms = antenna.arms.map((one, i) => ({
    ...one,
    capacitor: { ...capacitorOf(antenna, i), seriesOhm: 0, q: MEMS_Q },
  }));
  return armFigures({ ...antenna, arms }, settings, arm).efficiency;
}

export function peakVoltsAt({ peakVoltsAt1W }: ArmFigures, powerDbm: number): number {
  return peakVoltsAt1W * dbToAmplitude(powerDbm - 30);
}
