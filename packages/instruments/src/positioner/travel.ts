// Where a table may go, and by which way. Angles here are the positioner's own, unless they are called θ.
import { InputError } from '@beambench/kernel';

export interface TravelSettings {
  /** Where the array faces the range antenna, so that θ is 0. Default 0. */
  readonly broadsideDeg?: number;
  readonly minDeg?: number;
  readonly maxDeg?: number;
  /** Every angle is approached from at least this far below it, or if this is negative, above. Default 0. */
  readonly backlashDeg?: number;
}

/** What the controller itself can reach. */
export interface OwnRange {
  readonly minDeg: number;
  readonly maxDeg: number;
  /** What to do about an angle outside it. */
  readonly remedy: string;
}

export interface Travel {
  /** Throws an InputError if the way to θ passes a limit. */
  readonly checkReach: (thetaDeg: number) => void;
  /** The stops on the way to θ, whose own angle is the last. `lastDeg` ended the route before, or is NaN. */
  readonly route: (thetaDeg: number, lastDeg: number) => number[];
}

export function travelOf(name: string, settings: TravelSettings, own?: OwnRange): Travel {
  const { broadsideDeg = 0, minDeg = -Infinity, maxDeg = Infinity, backlashDeg = 0 } = settings;
  const ranges = [
    { minDeg, maxDeg, verb: 'may travel', remedy: '' },
    ...(own ? [{ ...own, verb: 'can only turn', remedy: `. ${own.remedy}` }] : []),
  ];

  function check(angleDeg: number, whence: string): void {
    for (const { minDeg, maxDeg, verb, remedy } of ranges) {
      if (Number.isFinite(angleDeg) && angleDeg >= minDeg && angleDeg <= maxDeg) continue;
      const [from, to] = [minDeg, maxDeg].map((deg) => (Number.isFinite(deg) ? `${deg}°` : 'any angle'));
      throw new InputError(
        `${name} ${verb} from ${from} to ${to}, and ${angleDeg}°${whence} is outside that${remedy}`,
      );
    }
  }

  return {
    checkReach: (thetaDeg) => {
      const targetDeg = tidy(thetaDeg + broadsideDeg);
      check(targetDeg, broadsideDeg === 0 ? '' : ` (${thetaDeg}° from its broadside at ${broadsideDeg}°)`);
      check(tidy(targetDeg - backlashDeg), ` (where backlashDeg starts the approach to ${targetDeg}°)`);
    },
    route: (thetaDeg, lastDeg) => {
      const targetDeg = tidy(thetaDeg + broadsideDeg);
      const isPlayTakenUp = backlashDeg === 0 || (targetDeg - lastDeg) * backlashDeg >= 0;
      return isPlayTakenUp ? [targetDeg] : [tidy(targetDeg - backlashDeg), targetDeg];
    },
  };
}

/** Without the round-off of a sum, or a negative zero. */
export function tidy(angleDeg: number): number {
  return Math.round(angleDeg * 1e6) / 1e6 + 0;
}
