import { formatFrequency } from '@beambench/formats';
import {
  type ArrayDesign,
  buildArray,
  channelFields,
  type Complex,
  cx,
  highest,
  InputError,
  lowest,
  radians,
  type Resolution,
} from '@beambench/kernel';

/** How far from the design frequency, as a share, the nearest sweep point and the farthest useful one may be. */
const NEAREST = 0.01;
const FARTHEST = 0.5;
/** A channel that sends this much less than the strongest towards the receiver is near a null of its own pattern. */
const IN_A_NULL = 0.05;

/** Where the receiver stands. With no distance, it is in the far field. */
interface Place {
  readonly angleDeg: number;
  readonly distanceM?: number;
}

export interface Expectation {
  /** The first sweep point that can be calibrated; `expected` and `centre` count from it. */
  readonly first: number;
  readonly centre: number;
  readonly expected: readonly (readonly Complex[])[];
}

/** What faultless channels send towards the receiver, over the sweep points round the design frequency. */
export function expectedFields(
  design: ArrayDesign,
  board: Resolution,
  frequenciesHz: Float64Array,
  place: Place,
): Expectation {
  const offsets = frequenciesHz.map((frequencyHz) => Math.abs(frequencyHz / design.frequencyHz - 1));
  const centre = offsets.indexOf(lowest(offsets));
  if (offsets[centre] > NEAREST) {
    throw new InputError(
      `the VNA's sweep comes no nearer to the array's ${formatFrequency(design.frequencyHz)} than ` +
        `${formatFrequency(frequenciesHz[centre])}; set its start, stop and points in the BENCH file`,
    );
  }
  const fields = Array.from(frequenciesHz, (frequencyHz, point) => {
    try {
      return offsets[point] > FARTHEST ? [] : fieldsAt(design, board, frequencyHz, place);
    } catch (error) {
      // The table ends where the model does: at a null, or at the end of a measured part's data.
      if (point === centre || !(error instanceof InputError)) throw error;
      return [];
    }
  });
  const [first, end] = runAround(fields, centre, ({ length }) => length > 0);
  return { first, centre: centre - first, expected: fields.slice(first, end) };
}

function fieldsAt(
  design: ArrayDesign,
  board: Resolution,
  frequencyHz: number,
  { angleDeg, distanceM }: Place,
): Complex[] {
  const array = buildArray(design, frequencyHz);
  const direction = { u: Float64Array.of(Math.sin(radians(angleDeg))), v: Float64Array.of(0) };
  const fields = channelFields(array, direction, distanceM).map((field) => cx.at(field, 0));
  const sizes = fields.map(cx.abs);
  const weakest = sizes.indexOf(lowest(sizes));
  if (!(sizes[weakest] > IN_A_NULL * highest(sizes))) {
    throw new InputError(
      `by design, channel ${weakest + 1} sends almost nothing towards ${angleDeg}°; calibrate at another angle`,
    );
  }
  // With no attenuators, fixed pads give the taper.
  return board.attenuation
    ? fields
    : fields.map((field, channel) => cx.scale(field, array.amplitudes[channel]));
}

/** The bounds, for `slice`, of the unbroken run of good items that includes `centre`. */
export function runAround<Item>(
  items: readonly Item[],
  centre: number,
  isGood: (item: Item) => boolean,
): [first: number, end: number] {
  const end = items.findIndex((item, i) => i > centre && !isGood(item));
  return [items.findLastIndex((item, i) => i < centre && !isGood(item)) + 1, end < 0 ? items.length : end];
}
