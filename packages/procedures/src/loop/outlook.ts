// What a run would take, for a dry run to say.
import type { Bench } from '@beambench/formats';
import { highest, sum } from '@beambench/kernel';
import type { Outlook } from '../bench/dry-run.js';
import type { State, Survey } from './plan.js';
import { extended, isCheckDue, stretchFrom, travelDeg } from './schedule.js';

type Needs = Omit<Survey<unknown>, 'plan' | 'leave'>;

/** No BENCH file gives these. */
const ASSUMED = {
  ifBandwidthHz: 1000,
  smallVnaPointSeconds: 0.01,
  sweepOverheadSeconds: 0.1,
  degPerSecond: 6,
  personSeconds: 15,
};
/** Two voltages drawn evenly from a range differ by a third of it. */
const RAMP_SHARE = 1 / 3;

/** Every state that a steady bench would be read in, and how many of them are references. */
function visitsOf({ outline, likelyReadings = outline.length, reference }: Needs): [State[], number] {
  const states = Array.from(
    { length: likelyReadings },
    (_, i) => outline.at(Math.min(i, outline.length - 1)) ?? {},
  );
  if (reference?.when !== 'throughout') return [states, 0];
  const [again = states[0], witness = again] = reference.states ?? [];
  const visits = [...(reference.states ?? [])];
  let stretch = stretchFrom(again);
  for (const state of states) {
    if (isCheckDue(stretch, state, again)) stretch = stretchFrom(visits[visits.push(again) - 1]);
    stretch = extended(stretch, state);
    visits.push(state);
  }
  return [[...visits, again, witness], visits.length + 2 - states.length];
}

export function outlookOf(
  bench: Bench,
  survey: Needs,
  points: number,
  limitsPassed: readonly string[],
): Outlook {
  const { beamformer, bias, vna, positioner } = bench;
  const [visits, referenceSweeps] = visitsOf(survey);
  const changes = (key: keyof State): number =>
    visits.filter((state, i) => state[key] !== undefined && (i === 0 || state[key] !== visits[i - 1][key]))
      .length;
  const anglesDeg = survey.roles.includes('positioner') ? visits.map(({ thetaDeg }) => thetaDeg) : [];
  const travel = sum(anglesDeg.map((thetaDeg, i) => travelDeg(i > 0 ? anglesDeg[i - 1] : 0, thetaDeg)));
  const moves = anglesDeg.length > 0 ? changes('thetaDeg') : 0;
  const beams = survey.roles.includes('beamformer') ? (survey.likelyReadings ?? changes('codes')) : 0;
  const byHand =
    changes('ask') +
    (positioner?.driver === 'manual' ? moves : 0) +
    (beamformer?.driver === 'manual' ? beams : 0);

  const givenHz = vna && 'ifBandwidthHz' in vna ? vna.ifBandwidthHz : undefined;
  const pointSeconds =
    vna && 'ifBandwidthHz' in vna ? 1 / (givenHz ?? ASSUMED.ifBandwidthHz) : ASSUMED.smallVnaPointSeconds;
  const sweepSeconds = points * pointSeconds + ASSUMED.sweepOverheadSeconds;
  const ramps = survey.bias ? visits.length : beamformer?.driver === 'voltage-controlled' ? beams : 0;
  const slowest = highest([
    0,
    ...(bias?.channels ?? []).map((one) => (one.maxVolts - one.minVolts) / one.slewVoltsPerSecond),
  ]);
  const settleSeconds = (entry?: object): number =>
    entry && 'settleMs' in entry ? Number(entry.settleMs ?? 0) / 1000 : 0;
  const motorDeg = positioner?.driver === 'manual' ? 0 : travel;

  return {
    readings: visits.length - referenceSweeps,
    isAdaptive: survey.likelyReadings !== undefined,
    referenceSweeps,
    travelDeg: travel,
    seconds:
      visits.length * sweepSeconds +
      motorDeg / ASSUMED.degPerSecond +
      moves * settleSeconds(positioner) +
      beams * settleSeconds(beamformer) +
      ramps * (RAMP_SHARE * slowest + settleSeconds(bias)) +
      byHand * ASSUMED.personSeconds,
    assumes: [
      `${Number(sweepSeconds.toPrecision(2))} s a sweep`,
      motorDeg > 0 && `${ASSUMED.degPerSecond}° a second`,
      ramps > 0 && 'ramps over a third of the bias range',
      byHand > 0 && `${ASSUMED.personSeconds} s for each step by hand`,
    ].filter((assumption) => assumption !== false),
    limitsPassed,
  };
}
