/** Every bench job, made small. */
import { readArray } from '@beambench/formats';
import type { ArrayDesign } from '@beambench/kernel';
import {
  type AccessedBench,
  calibrate,
  measure,
  measureStandards,
  measureTable,
  type RunOptions,
  tune,
} from '@beambench/procedures';
import { MOST_DEG, type Rig, type UnderTest } from './rigs.js';

export interface FaultJob {
  readonly underTest: UnderTest;
  readonly run: (bench: AccessedBench, options: RunOptions, rig: Rig) => Promise<unknown>;
}

function designOf({ channels }: Rig): ArrayDesign {
  const feed = { kind: 'grouped', order: new Array<number>(channels).fill(2) };
  const file = { version: 1, frequency: '2 GHz', spacing: 0.5, taper: { raisedCosine: 0.5 }, feed };
  return readArray({ name: 'array.json', content: JSON.stringify(file) });
}

export const JOBS: Record<string, FaultJob> = {
  measure: {
    underTest: 'array',
    run: (bench, options, rig) =>
      measure(designOf(rig), bench, {
        ...options,
        scansDeg: [-10, 15],
        anglesDeg: [-MOST_DEG, 10, MOST_DEG],
      }),
  },
  calibrate: {
    underTest: 'array',
    run: (bench, options, rig) => calibrate(designOf(rig), bench, { ...options, angleDeg: 10 }),
  },
  table: {
    underTest: 'antenna',
    run: (bench, options) => measureTable(bench, { ...options, sweeps: 4, size: 2 }),
  },
  tune: { underTest: 'antenna', run: (bench, options) => tune(bench, { ...options, targetsHz: [2.02e9] }) },
  'vna-cal': { underTest: 'standards', run: measureStandards },
};
