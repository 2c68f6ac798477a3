// A user's own BENCH file, with a stand-in at every address.
import { type Bench, readArray } from '@beambench/formats';
import { amplitudeToDb, type ArrayDesign, buildArray, highest, InputError } from '@beambench/kernel';
import type { Antenna } from '@beambench/rf';
import {
  buildSpecimen,
  type Response,
  type Served,
  serveDevice,
  virtualChamber,
} from '@beambench/virtual-bench';
import { readSource } from '../../files.js';
import { loadAntenna } from '../tuning/inputs.js';
import { plugOf, standInsFor, type Surroundings } from './stand-ins.js';
import type { ServedBench } from './virtual-benches.js';

const IMPERFECTIONS = {
  gainErrorDb: 0.25,
  phaseErrorDeg: 3,
  stateGainErrorDb: 0,
  statePhaseErrorDeg: 0,
  noiseDb: -55,
  mountErrorDeg: 0,
};

/** These describe the real hardware, and would only slow or skew its stand-in. */
const LEFT_OUT = ['correction', 'startup'];

/** `designPath` is the ARRAY behind the bench's beamformer, or else the ANTENNA on its bias. */
export async function startTwin(
  bench: Bench,
  designPath: string | undefined,
  { seed, firstPort }: { readonly seed: number; readonly firstPort?: number },
): Promise<ServedBench> {
  const devices = standInsFor(
    bench,
    designPath === undefined ? undefined : await underTest(bench, designPath, seed),
  );

  const served = new Map<string, Served>();
  const close = async (): Promise<void> => {
    await Promise.all([...served.values()].map((server) => server.close()));
  };
  try {
    for (const [plug, device] of devices)
      served.set(plug, await serveDevice(device, firstPort && firstPort + served.size));
  } catch (error) {
    await close();
    throw error;
  }

  const moved = (address: unknown): unknown =>
    Array.isArray(address) ? address.map(moved) : served.get(plugOf(String(address)))?.address;
  const text = JSON.stringify(bench.written, (key, value: unknown) =>
    LEFT_OUT.includes(key) ? undefined : key === 'address' ? moved(value) : value,
  );
  return { benchFile: JSON.parse(text) as object, close };
}

async function underTest(
  bench: Bench,
  path: string,
  seed: number,
): Promise<(surroundings: Surroundings) => Response> {
  if (bench.beamformer) {
    const design = readArray(await readSource(path));
    return (surroundings) => arrayResponse(design, surroundings, seed);
  }
  const { antenna } = await loadAntenna(path);
  return (surroundings) => antennaResponse(antenna, surroundings, seed);
}

function arrayResponse(design: ArrayDesign, { board, thetaDeg }: Surroundings, seed: number): Response {
  if (!board) {
    throw new InputError(
      "the stand-ins cannot tell this board's phases, which a person sets; leave out the ARRAY",
    );
  }
  const { amplitudes } = buildArray(design);
  requireCount('the array', amplitudes.length, 'beamformer', board.phasesDeg().length);
  const padsDb = Array.from(amplitudes, (amplitude) => amplitudeToDb(highest(amplitudes) / amplitude));
  const states = (): { phaseDeg: number; attenuationDb: number }[] => {
    const attenuationsDb = board.attenuationsDb?.() ?? padsDb;
    return board.phasesDeg().map((phaseDeg, i) => ({ phaseDeg, attenuationDb: attenuationsDb[i] }));
  };
  return virtualChamber({ design, imperfections: IMPERFECTIONS, seed, states, azimuthDeg: thetaDeg })
    .response;
}

function antennaResponse(antenna: Antenna, { volts }: Surroundings, seed: number): Response {
  requireCount('the antenna', antenna.arms.length, 'bias', volts().length);
  const specimen = buildSpecimen(antenna, seed);
  const withinModel = (v: number): number => Math.min(Math.max(v, 0), antenna.maxVolts);
  return (parameter, frequenciesHz) => specimen.measure(parameter, frequenciesHz, volts().map(withinModel));
}

function requireCount(design: string, needed: number, role: string, channels: number): void {
  if (needed !== channels)
    throw new InputError(`${design} needs ${needed} ${role} channels, and the bench has ${channels}`);
}
