import { highest, InputError, lowest } from '@beambench/kernel';
import { type Antenna, capacitorOf } from '@beambench/rf';
import { virtualDp832 } from '../boards/supply.js';
import type { VoltageChange } from '../boards/voltages.js';
import { virtualEna } from '../ena.js';
import { type Served, serveDevice } from '../serve.js';
import { ANTENNA_IMPERFECTIONS, type AntennaImperfections, buildSpecimen } from './specimen.js';

/** The sweep runs this far past the bands. */
const MARGIN_HZ = 1e8;
const SUPPLY_VOLTS = 30;

export interface VirtualAntennaOptions {
  /** Default 1. */
  readonly seed?: number;
  readonly imperfections?: Partial<AntennaImperfections>;
  /** How near a hand is at this moment, from 0 to 1. */
  readonly hand?: () => number;
  /** The VNA's port; the supply takes the next. By default, any that are free. */
  readonly firstPort?: number;
}

export interface VirtualAntenna {
  /** The contents of a BENCH file that reaches these instruments. */
  readonly benchFile: { readonly version: 1; readonly virtual: true } & Readonly<
    Record<'vna' | 'bias', Record<string, unknown>>
  >;
  /** For tests to check against. No procedure sees it. */
  readonly truth: {
    /** By default, at the voltages that are on now. */
    readonly resonancesHz: (volts?: readonly number[]) => number[];
    readonly history: readonly VoltageChange[];
  };
  readonly close: () => Promise<void>;
}

/** An ENA and a DP832 on loopback ports, around an antenna that is built to `design`, but not exactly. */
export async function startVirtualAntenna(
  design: Antenna,
  options: VirtualAntennaOptions = {},
): Promise<VirtualAntenna> {
  const { seed = 1, hand = () => 0, firstPort } = options;
  const limits = design.arms.map((_, arm) => limitsOf(design, arm));
  const specimen = buildSpecimen(design, seed, { ...ANTENNA_IMPERFECTIONS, ...options.imperfections });
  const supply = virtualDp832();
  const biasVolts = (): number[] =>
    limits.map(({ minVolts }, arm) => Math.min(design.maxVolts, Math.max(minVolts, supply.volts()[arm])));
  const ena = virtualEna((parameter, frequenciesHz) =>
    specimen.measure(parameter, frequenciesHz, biasVolts(), hand()),
  );

  const served: Served[] = [];
  const close = async (): Promise<void> => {
    await Promise.all(served.map((server) => server.close()));
  };
  try {
    for (const device of [ena, supply.device])
      served.push(await serveDevice(device, firstPort && firstPort + served.length));
  } catch (error) {
    await close();
    throw error;
  }

  const mhz = (hz: number): string => `${hz / 1e6} MHz`;
  const edgesHz = design.arms.flatMap(({ bandHz }) => bandHz);
  const benchFile = {
    version: 1,
    virtual: true,
    vna: {
      driver: 'keysight-ena',
      address: served[0].address,
      start: mhz(Math.max(lowest(edgesHz) / 2, lowest(edgesHz) - MARGIN_HZ)),
      stop: mhz(highest(edgesHz) + MARGIN_HZ),
      points: 801,
    },
    bias: {
      driver: 'rigol-dp832',
      address: served[1].address,
      settle: '1 ms',
      channels: design.arms.map(({ name, bandHz }, arm) => ({
        name,
        output: arm + 1,
        ...limits[arm],
        slewVoltsPerSecond: 1000,
        parameter: design.feed === 'dual' && arm === 1 ? 'S22' : 'S11',
        band: bandHz.map(mhz),
      })),
    },
  } as const;
  const resonancesHz = (volts: readonly number[] = biasVolts()): number[] =>
    specimen.resonancesHz(volts, hand());
  return { benchFile, truth: { resonancesHz, history: supply.history }, close };
}

function limitsOf(design: Antenna, arm: number): { minVolts: number; maxVolts: number } {
  const part = capacitorOf(design, arm);
  if (part.kind === 'bank')
    throw new InputError('a virtual antenna needs varactors, since a supply cannot set a bank');
  return {
    minVolts: part.kind === 'table' ? part.volts[0] : 0,
    maxVolts: Math.min(design.maxVolts, part.breakdownVolts ?? Infinity, SUPPLY_VOLTS),
  };
}
