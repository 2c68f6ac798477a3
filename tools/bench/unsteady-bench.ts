/** A virtual array whose cables, channels and turntable change while it is being measured. */
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readArray, readBench, writeBench } from '@beambench/formats';
import { buildArray, cx, dbToAmplitude, radians, seededRandom } from '@beambench/kernel';
import type { AccessedBench } from '@beambench/procedures';
import {
  serveDevice,
  virtualAnalyser,
  virtualBoard,
  virtualChamber,
  virtualRotator,
} from '@beambench/virtual-bench';

export const design = readArray({
  name: 'random-30.yaml',
  content: await readFile(new URL('../../examples/random-30.yaml', import.meta.url)),
});

/** How the bench differs from its first state. */
export interface Change {
  readonly gainDb?: number;
  readonly phaseDeg?: number;
  /** A channel, from 0, that passes nothing. */
  readonly dead?: number;
  /** The board still answers, but stays as it was at the last sweep. */
  readonly isFrozen?: boolean;
  /** By which the turntable has slipped. */
  readonly slipDeg?: number;
}

export interface Conditions {
  readonly seed?: number;
  /** Relative to the beam at broadside. */
  readonly noiseDb?: number;
  /** The standard deviation of the channels' own phases. */
  readonly phaseErrorDeg?: number;
  /** The standard deviations of the turntable's true angle at each stop, and of the receiver's phase in each sweep. */
  readonly playDeg?: number;
  readonly jitterDeg?: number;
  /** Asked at each sweep, with the number that went before. */
  readonly changeAt?: (sweep: number) => Change;
}

export interface UnsteadyBench {
  readonly bench: AccessedBench;
  readonly folder: string;
  readonly warnings: string[];
  readonly sweeps: () => number;
}

export async function onUnsteadyBench<Result>(
  {
    seed = 1,
    noiseDb = -70,
    phaseErrorDeg = 10,
    playDeg = 0,
    jitterDeg = 0,
    changeAt = () => ({}),
  }: Conditions,
  job: (unsteady: UnsteadyBench) => Promise<Result>,
): Promise<Result> {
  const imperfections = {
    gainErrorDb: 0.5,
    phaseErrorDeg,
    stateGainErrorDb: 0.2,
    statePhaseErrorDeg: 2,
    noiseDb,
    mountErrorDeg: 0,
  };
  const board = virtualBoard(buildArray(design).feed.channels, imperfections, seed, 0);
  const rotator = virtualRotator(1e9);
  const random = seededRandom(seed);
  let [sweeps, change, stop]: [number, Change, { atDeg: number; offDeg: number }] = [
    0,
    {},
    { atDeg: NaN, offDeg: 0 },
  ];
  let states = board.states();
  const { response } = virtualChamber({
    design,
    imperfections,
    seed,
    states: () => states.map((state, i) => (i === change.dead ? { ...state, attenuationDb: 200 } : state)),
    azimuthDeg: () => stop.atDeg + stop.offDeg + (change.slipDeg ?? 0),
  });
  const vna = virtualAnalyser('keysight-ena', (parameter, frequenciesHz) => {
    change = changeAt(sweeps++);
    if (!change.isFrozen) states = board.states().map((state) => ({ ...state }));
    if (rotator.azimuthDeg() !== stop.atDeg)
      stop = { atDeg: rotator.azimuthDeg(), offDeg: playDeg * random.normal() };
    const { gainDb = 0, phaseDeg = 0 } = change;
    const factor = cx.polar(dbToAmplitude(gainDb), radians(phaseDeg + jitterDeg * random.normal()));
    const trace = response(parameter, frequenciesHz);
    return cx.toArray(Array.from(frequenciesHz, (_, i) => cx.mul(cx.at(trace, i), factor)));
  });

  const served = await Promise.all([board.device, vna, rotator.device].map((device) => serveDevice(device)));
  const [boardAt, vnaAt, rotatorAt] = served.map(({ address }) => ({ address, timeout: '30 s' }));
  const content = writeBench({
    version: 1,
    beamformer: { driver: 'text-board', ...boardAt, ...board.entry },
    vna: { driver: 'keysight-ena', ...vnaAt, start: '7.85 GHz', stop: '7.95 GHz', points: 3 },
    positioner: { driver: 'rotctld', ...rotatorAt, poll: '0 ms' },
  });
  const warnings: string[] = [];
  const bench = {
    ...readBench({ name: 'bench.yaml', content }),
    access: { warn: (text: string) => void warnings.push(text) },
  };
  const folder = await mkdtemp(join(tmpdir(), 'beambench-drift-'));
  try {
    return await job({ bench, folder, warnings, sweeps: () => sweeps });
  } finally {
    await Promise.all([rm(folder, { recursive: true }), ...served.map(({ close }) => close())]);
  }
}
