// One instance serves one search: it allocates its tables once and never frees them.
export { prepare } from './grid';
export { addPlane, beginMove, highestLobe, keepMove, stage, trialPeak, tryPlane } from './planes';
