// Two bottoms side by side may be one resonance that is split, or a resonance and its neighbour. One sweep cannot
// say which. The halves of a split dip move together.
import { highest, lowest } from '@beambench/kernel';
import type { TuningChannel, TuningSample } from '@beambench/rf';
import { dipsIn, looksAt, type TuningSweep } from './channels.js';
import type { Dip } from './dips.js';

/** Halves move together if, in this share of the sweeps, their gap changes by this share of their travel at most. */
const TOGETHER = { sweeps: 0.75, change: 0.25 };

/** The split dip of which this channel has the whole or a part, and the other channel none. */
function twinOf(
  channels: readonly TuningChannel[],
  k: number,
  sweep: TuningSweep,
  { dips }: TuningSample,
): Dip | undefined {
  const { parameter } = channels[k];
  const holds = ({ frequencyHz, widthHz }: Dip, n: number): boolean =>
    channels[n].parameter === parameter && Math.abs((dips[n]?.frequencyHz ?? 0) - frequencyHz) < widthHz / 2;
  const own = dipsIn(sweep, parameter, 'generous').find((dip) =>
    channels.every((_, n) => holds(dip, n) === (n === k)),
  );
  return own && looksAt(sweep, parameter, own).whole;
}

export function withTwinsJoined(
  channels: readonly TuningChannel[],
  sweeps: readonly TuningSweep[],
  samples: readonly TuningSample[],
): TuningSample[] {
  const joined = channels.map((_, k) => {
    const twins = samples.map((sample, i) => twinOf(channels, k, sweeps[i], sample));
    const seen = twins.filter((twin) => twin !== undefined);
    const spanOf = (values: readonly number[]): number => highest(values) - lowest(values);
    const travelHz = spanOf(seen.map(({ frequencyHz }) => frequencyHz));
    // A bottom's place is known only to a point of the sweep.
    const pointHz = highest(sweeps.map(({ frequenciesHz: f }) => f[1] - f[0]));
    const changeHz = spanOf(seen.map(({ splitHz }) => splitHz)) - 2 * pointHz;
    const isSplit =
      seen.length > 1 &&
      seen.length >= TOGETHER.sweeps * samples.length &&
      changeHz < TOGETHER.change * travelHz;
    return isSplit ? twins : [];
  });
  return samples.map(({ settings, dips }, i) => ({
    settings,
    dips: dips.map((dip, k) => joined[k].at(i) ?? dip),
  }));
}

/** For one sweep of a known antenna: a split dip is taken whole if that puts it nearer to where it is expected. */
export function withNearerTwins(
  channels: readonly TuningChannel[],
  sweep: TuningSweep,
  sample: TuningSample,
  expectedHz: readonly number[],
): TuningSample {
  const dips = sample.dips.map((dip, k) => {
    const twin = twinOf(channels, k, sweep, sample);
    const isNearer =
      twin && dip && Math.abs(twin.frequencyHz - expectedHz[k]) < Math.abs(dip.frequencyHz - expectedHz[k]);
    return isNearer ? twin : dip;
  });
  return { ...sample, dips };
}
