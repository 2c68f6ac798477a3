// One instance serves one search: it allocates its tables once and never frees them.
import { allocateJudge } from './judge';
import { buildModel } from './model';
import { allocateSieve } from './sieve';

export { addSize, place } from './model';
export { lastStepWithin, meets, roughSideLobeRatio, sideLobeRatio } from './judge';
export { addTail, beginTails, endTails, sieveHead, survivor } from './sieve';

/** Call once, after `addSize` for each size. */
export function prepare(
  spacing: f64,
  edge: f64,
  equalPower: bool,
  cosExponent: f64,
  sampleStep: f64,
  mostTails: i32,
): void {
  buildModel(spacing, edge, equalPower, cosExponent, sampleStep);
  allocateJudge();
  allocateSieve(mostTails);
}
