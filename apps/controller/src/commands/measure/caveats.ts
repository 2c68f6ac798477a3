import type { ComparedCut } from '../../measure-and-compare.js';
import { fixed } from '../../terminal/text.js';

/** With fewer than this many angles to a beamwidth, the top of a side lobe can fall between two. */
const LEAST_PER_WIDTH = 3;

/** Why the measured side lobes may look better than they are. Empty if they do not. */
export function caveats(anglesDeg: readonly number[], cuts: readonly ComparedCut[]): string {
  const compared = cuts.flatMap(({ comparison }) => comparison ?? []);
  if (compared.length === 0) return '';
  const sorted = anglesDeg.toSorted((a, b) => a - b);
  const [firstDeg, lastDeg] = [sorted[0], sorted[sorted.length - 1]];
  const stepDeg = (lastDeg - firstDeg) / (sorted.length - 1);
  const widthDeg = Math.min(...compared.map(({ simulated }) => simulated.hpbwDeg ?? Infinity));
  return [
    lastDeg - firstDeg < 180 &&
      `The measured SLL covers only ${firstDeg}° to ${lastDeg}°, and the simulated one all angles.`,
    stepDeg > widthDeg / LEAST_PER_WIDTH &&
      `Steps of ${fixed(stepDeg, 1, '°')} are coarse for a beam ${fixed(widthDeg, 1, '°')} wide, so side lobes may read low.`,
  ]
    .filter(Boolean)
    .join('\n');
}
