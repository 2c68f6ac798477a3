// A user's own BENCH file, with a stand-in at every address.
import { type ArraySource, type Bench, readAntenna, readArray } from '@beambench/formats';
import {
  amplitudeToDb,
  type ArrayDesign,
  buildArray,
  checkDistance,
  highest,
  InputError,
} from '@beambench/kernel';
import type { Antenna } from '@beambench/rf';
import {
  buildSpecimen,
  type Response,
  type Served,
  serveDevice,
  virtualChamber,
} from '@beambench/virtual-bench';
import { plugOf, type Scene, standInsFor, type Surroundings } from '@beambench/virtual-bench/stand-ins';
import type { ServedBench } from '../../bench/open-bench.js';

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

/** `design` is the ARRAY behind the bench's beamformer, or else the ANTENNA on its bias. */
export async function emulateBench(
  bench: Bench,
  design: ArraySource | undefined,
  { seed, firstPort }: { readonly seed: number; readonly firstPort?: number },
): Promise<ServedBench> {
  const devices = standInsFor(bench, design && sceneOf(bench, design, seed));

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

function sceneOf({ beamformer, distanceM }: Bench, source: ArraySource, seed: number): Scene {
  if (!beamformer) {
    const { antenna } = readAntenna(source);
    return { underTest: (surroundings) => antennaResponse(antenna, surroundings, seed) };
  }
  const design = readArray(source);
  return {
    underTest: (surroundings) => arrayResponse(design, surroundings, seed, distanceM),
    frequencyHz: design.frequencyHz,
  };
}

function arrayResponse(
  design: ArrayDesign,
  { board, thetaDeg }: Surroundings,
  seed: number,
  distanceM?: number,
): Response {
  if (!board) {
    throw new InputError(
      "the stand-ins cannot tell this board's phases, which a person sets; leave out the ARRAY",
    );
  }
  const array = buildArray(design);
  const { amplitudes } = array;
  checkDistance(array, distanceM);
  requireCount('the array', amplitudes.length, 'beamformer', board.phasesDeg().length);
  const taperDb = Array.from(amplitudes, (amplitude) => amplitudeToDb(highest(amplitudes) / amplitude));
  const states = (): { phaseDeg: number; attenuationDb: number }[] => {
    const attenuationsDb = board.attenuationsDb?.() ?? taperDb;
    return board.phasesDeg().map((phaseDeg, i) => ({ phaseDeg, attenuationDb: attenuationsDb[i] }));
  };
  return virtualChamber({
    design,
    imperfections: IMPERFECTIONS,
    seed,
    states,
    azimuthDeg: thetaDeg,
    distanceM,
  }).response;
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
