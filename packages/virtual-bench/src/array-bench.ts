import { type ArrayDesign, buildArray, checkDistance, InputError } from '@beambench/kernel';
import { type StateErrors, virtualBoard } from './board.js';
import { type ChannelError, type Imperfections, virtualChamber } from './chamber.js';
import type { Device } from './device.js';
import { virtualEna } from './ena.js';
import { virtualRotator } from './rotator.js';
import { type Served, serveDevice } from './serve.js';

/** Far quicker than real parts, but slow enough to catch a procedure that does not wait for them. */
const PACE = { degPerSecond: 2000, settlingMs: 2, pollMs: 1 };
const INSTANT: typeof PACE = { degPerSecond: 1e9, settlingMs: 0, pollMs: 0 };

const IDEAL: Imperfections = {
  gainErrorDb: 0,
  phaseErrorDeg: 0,
  stateGainErrorDb: 0,
  statePhaseErrorDeg: 0,
  noiseDb: -Infinity,
  mountErrorDeg: 0,
};

/** By the name that follows `virtual:`. */
const BENCHES: Partial<Record<string, Imperfections>> = {
  array: { ...IDEAL, gainErrorDb: 0.25, phaseErrorDeg: 3, noiseDb: -55, mountErrorDeg: 0.3 },
  uncalibrated: {
    ...IDEAL,
    gainErrorDb: 1,
    phaseErrorDeg: 20,
    stateGainErrorDb: 0.4,
    statePhaseErrorDeg: 3,
    noiseDb: -55,
  },
  faulty: { ...IDEAL, gainErrorDb: 0.25, phaseErrorDeg: 3, noiseDb: -55, dead: [3], reversed: [8] },
  ideal: IDEAL,
};

export interface VirtualBenchOptions {
  /**
   * `array` (the default) has small channel errors, noise and a crooked mount; `uncalibrated` has large errors in
   * channels and states; `faulty` has a dead channel and a reversed one; `ideal` has none.
   */
  readonly name?: string;
  /** Default 1. */
  readonly seed?: number;
  /** In place of the named bench's own. */
  readonly imperfections?: Partial<Imperfections>;
  /** From the array's centre to the range antenna, which the BENCH file then states. By default, the far field. */
  readonly distanceM?: number;
  /** Nothing takes time to move or settle. */
  readonly isInstant?: boolean;
  /** The board's port; the VNA and the positioner take the next two. By default, any that are free. */
  readonly firstPort?: number;
}

type Role = 'beamformer' | 'vna' | 'positioner';

export interface VirtualBench {
  /** The contents of a BENCH file that reaches these instruments. */
  readonly benchFile: { readonly version: 1; readonly virtual: true; readonly distance?: string } & Readonly<
    Record<Role, Record<string, unknown>>
  >;
  /** The same instruments, to put behind another link. */
  readonly devices: Readonly<Record<Role, Device>>;
  /** For tests to check against. No procedure sees it. */
  readonly truth: Imperfections & {
    readonly channelErrors: readonly ChannelError[];
    readonly stateErrors: readonly StateErrors[];
  };
  readonly close: () => Promise<void>;
}

/** A board, an ENA and a turntable on loopback ports, around an array built to `design`. */
export async function startVirtualBench(
  design: ArrayDesign,
  options: VirtualBenchOptions = {},
): Promise<VirtualBench> {
  const { name = 'array', seed = 1, firstPort, distanceM } = options;
  checkDistance(buildArray(design), distanceM);
  const named = Object.hasOwn(BENCHES, name) ? BENCHES[name] : undefined;
  if (!named) {
    throw new InputError(`there is no virtual bench "${name}"; there are ${Object.keys(BENCHES).join(', ')}`);
  }
  const imperfections = { ...named, ...options.imperfections };
  const pace = options.isInstant ? INSTANT : PACE;
  const board = virtualBoard(buildArray(design).feed.channels, imperfections, seed, pace.settlingMs);
  const rotator = virtualRotator(pace.degPerSecond);
  const { response, channelErrors } = virtualChamber({
    design,
    imperfections,
    seed,
    states: board.states,
    azimuthDeg: rotator.azimuthDeg,
    distanceM,
  });
  const [start, stop] = [0.99, 1.01].map((scale) => Math.round(scale * design.frequencyHz));
  const devices = {
    beamformer: board.device,
    vna: virtualEna(response, Math.max(8.5e9, stop)),
    positioner: rotator.device,
  };

  const served: Served[] = [];
  const close = async (): Promise<void> => {
    await Promise.all(served.map((server) => server.close()));
  };
  try {
    for (const device of Object.values(devices)) {
      served.push(await serveDevice(device, firstPort && firstPort + served.length));
    }
  } catch (error) {
    await close();
    throw error;
  }

  const [boardAt, vnaAt, rotatorAt] = served.map(({ address }) => address);
  const benchFile = {
    version: 1,
    virtual: true,
    ...(distanceM !== undefined && { distance: `${distanceM} m` }),
    beamformer: { driver: 'text-board', address: boardAt, ...board.entry },
    vna: {
      driver: 'keysight-ena',
      address: vnaAt,
      start: `${start / 1e9} GHz`,
      stop: `${stop / 1e9} GHz`,
      points: 3,
    },
    positioner: {
      driver: 'rotctld',
      address: rotatorAt,
      minDeg: -180,
      maxDeg: 180,
      poll: `${pace.pollMs} ms`,
    },
  } as const;
  return {
    benchFile,
    devices,
    truth: { ...imperfections, channelErrors, stateErrors: board.stateErrors },
    close,
  };
}
