// Tunable PIFAs that share one short, as transmission-line circuits (after Avser 2015, §2.3 to §2.5):
//
//                  port
//                   │ feed                 capacitor
//   short ── tap ───┴───── inner ──────┬──────┤├──────┬───── outer ─────┬─────────┐
//     │             │ decoupling       │ innerShunt   │ bias            │ outerShunt, radiation
import { type Complex, cx } from '@beambench/kernel';
import type { Network } from '../networks/network.js';
import { capacitancePf, capacitorImpedance, reactanceOhm, type TunableCapacitor } from './capacitor.js';
import { radiansPerMm } from './pifa.js';

const PORT_OHM = 50;
const ONE = cx.of(1);

export interface Arm {
  readonly name: string;
  /** Where its resonance is sought. */
  readonly bandHz: readonly [number, number];
  readonly z0Ohm: number;
  /** From the short to the feed, from there to the capacitor, and from there to the open end. */
  readonly tapMm: number;
  readonly innerMm: number;
  readonly outerMm: number;
  readonly feedNh: number;
  /** To ground: at the feed (C_f), before the capacitor, and at the open end. */
  readonly decouplingPf: number;
  readonly innerShuntPf: number;
  readonly outerShuntPf: number;
  readonly biasOhm: number;
  /** Copper and dielectric, in series with the capacitor. */
  readonly lossOhm: number;
  /** Across the open end, in the middle of the band. Its conductance rises as frequency to the exponent. */
  readonly radiationOhm: number;
  readonly radiationExponent: number;
  /** In place of the antenna's. */
  readonly capacitor?: TunableCapacitor;
}

export interface Antenna {
  /** A port for each arm, or one for all. */
  readonly feed: 'dual' | 'single';
  /** Effective. */
  readonly permittivity: number;
  readonly shortNh: number;
  /** The top of the bias range. */
  readonly maxVolts: number;
  readonly capacitor: TunableCapacitor;
  readonly arms: readonly Arm[];
}

/** The antenna at one frequency, with 1 W available at one port and any other port matched. */
export interface Drive {
  /** The waves that leave each port: one column of S. */
  readonly s: readonly Complex[];
  readonly radiatedWatts: number;
  /** For each arm: what it radiates or loses, and the peak RF voltage across its capacitance. */
  readonly absorbedWatts: readonly number[];
  readonly peakVolts: readonly number[];
}

/** The voltage at a point on an arm, and the current that flows on towards the open end. */
type Wave = readonly [volts: Complex, amps: Complex];

const shunt = ([v, i]: Wave, siemens: Complex): Wave => [v, cx.add(i, cx.mul(v, siemens))];
const series = ([v, i]: Wave, ohms: Complex): Wave => [cx.add(v, cx.mul(i, ohms)), i];

function line([v, i]: Wave, z0Ohm: number, lengthRad: number): Wave {
  const [cos, sin] = [Math.cos(lengthRad), Math.sin(lengthRad)];
  return [
    cx.add(cx.scale(v, cos), cx.mul(i, cx.of(0, z0Ohm * sin))),
    cx.add(cx.scale(i, cos), cx.mul(v, cx.of(0, sin / z0Ohm))),
  ];
}

export const capacitorOf = (antenna: Antenna, arm: number): TunableCapacitor =>
  antenna.arms[arm].capacitor ?? antenna.capacitor;

/** Counted from 0. */
export const portOf = ({ feed }: Antenna, arm: number): number => (feed === 'dual' ? arm : 0);

/** An arm as a two-port between the short and its port. */
interface Branch {
  readonly yShort: Complex;
  readonly yPort: Complex;
  readonly yMutual: Complex;
  /** The amplitude at the open end, and what 1 V there means. */
  readonly endVolts: (short: Complex, port: Complex) => number;
  readonly perVolt: { readonly radiated: number; readonly absorbed: number; readonly peak: number };
}

function branchOf(antenna: Antenna, index: number, pf: number, frequencyHz: number): Branch {
  const arm = antenna.arms[index];
  const [omega, beta] = [2 * Math.PI * frequencyHz, radiansPerMm(frequencyHz, antenna.permittivity)];
  const susceptance = (shuntPf: number): number => omega * shuntPf * 1e-12;
  const middleHz = Math.sqrt(arm.bandHz[0] * arm.bandHz[1]);
  const radiation = (frequencyHz / middleHz) ** arm.radiationExponent / arm.radiationOhm;
  const part = cx.add(capacitorImpedance(capacitorOf(antenna, index), pf, frequencyHz), cx.of(arm.lossOhm));

  // From 1 V at the open end, back to the feed.
  const end: Wave = [ONE, cx.of(radiation, susceptance(arm.outerShuntPf))];
  const beyond = shunt(line(end, arm.z0Ohm, beta * arm.outerMm), cx.of(1 / arm.biasOhm));
  const before = shunt(series(beyond, part), cx.of(0, susceptance(arm.innerShuntPf)));
  const atTap = line(before, arm.z0Ohm, beta * arm.innerMm);
  const [tapVolts, tapAmps] = shunt(atTap, cx.of(0, susceptance(arm.decouplingPf)));

  // The tap joins that load, the line to the short and the feed. Eliminating it leaves a two-port.
  const tapSelf = cx.of(0, -1 / (arm.z0Ohm * Math.tan(beta * arm.tapMm)));
  const toShort = cx.of(0, -1 / (arm.z0Ohm * Math.sin(beta * arm.tapMm)));
  const toPort = cx.of(0, -1e9 / (omega * arm.feedNh));
  const total = cx.add(cx.add(tapSelf, toPort), cx.div(tapAmps, tapVolts));
  const through = (a: Complex, b: Complex): Complex => cx.div(cx.mul(a, b), total);
  return {
    yShort: cx.sub(tapSelf, through(toShort, toShort)),
    yPort: cx.sub(toPort, through(toPort, toPort)),
    yMutual: cx.scale(through(toShort, toPort), -1),
    endVolts: (short, port) =>
      cx.abs(cx.div(cx.add(through(toShort, short), through(toPort, port)), tapVolts)),
    perVolt: {
      radiated: radiation / 2,
      absorbed: cx.mul(tapVolts, cx.conj(tapAmps)).re / 2,
      peak: cx.abs(beyond[1]) * reactanceOhm(pf, frequencyHz),
    },
  };
}

const total = (values: readonly Complex[]): Complex => values.reduce(cx.add);

/** The antenna at one setting for each arm, as a function of frequency and of the driven port, from 0. */
export function biasedAntenna(
  antenna: Antenna,
  settings: readonly number[],
): (frequencyHz: number, port: number) => Drive {
  const pfs = antenna.arms.map((_, arm) => capacitancePf(capacitorOf(antenna, arm), settings[arm]));
  // 1 W is available from a source of √(8·50) V peak behind 50 Ω.
  const sourceVolts = Math.sqrt(8 * PORT_OHM);
  const sourceAmps = cx.of(sourceVolts / PORT_OHM);

  return (frequencyHz, driven) => {
    const branches = pfs.map((pf, arm) => branchOf(antenna, arm, pf, frequencyHz));
    const ports = (antenna.feed === 'dual' ? branches.map((branch) => [branch]) : [branches]).map((fed) => ({
      self: total([cx.of(1 / PORT_OHM), ...fed.map(({ yPort }) => yPort)]),
      mutual: total(fed.map(({ yMutual }) => yMutual)),
    }));
    // Ports meet only at the short, so its voltage decides all the others.
    const shortSelf = total([
      cx.of(0, -1e9 / (2 * Math.PI * frequencyHz * antenna.shortNh)),
      ...branches.map(({ yShort }) => yShort),
      ...ports.map(({ self, mutual }) => cx.scale(cx.div(cx.mul(mutual, mutual), self), -1)),
    ]);
    const injected = cx.div(cx.mul(ports[driven].mutual, sourceAmps), ports[driven].self);
    const shortVolts = cx.scale(cx.div(injected, shortSelf), -1);
    const portVolts = ports.map(({ self, mutual }, port) =>
      cx.div(cx.sub(port === driven ? sourceAmps : cx.of(0), cx.mul(mutual, shortVolts)), self),
    );
    const ends = branches.map(({ endVolts }, arm) => endVolts(shortVolts, portVolts[portOf(antenna, arm)]));
    return {
      s: portVolts.map((volts, port) => cx.sub(cx.scale(volts, 2 / sourceVolts), cx.of(+(port === driven)))),
      radiatedWatts: ends.reduce((watts, end, arm) => watts + end ** 2 * branches[arm].perVolt.radiated, 0),
      absorbedWatts: ends.map((end, arm) => end ** 2 * branches[arm].perVolt.absorbed),
      peakVolts: ends.map((end, arm) => end * branches[arm].perVolt.peak),
    };
  };
}

export function antennaNetwork(
  antenna: Antenna,
  settings: readonly number[],
  frequenciesHz: Float64Array,
): Network {
  const drive = biasedAntenna(antenna, settings);
  const z0Ohm = (antenna.feed === 'dual' ? antenna.arms : [0]).map(() => PORT_OHM);
  // The circuit is reciprocal, so columns serve as rows.
  const s = [...frequenciesHz].flatMap((frequencyHz) =>
    z0Ohm.flatMap((_, port) => drive(frequencyHz, port).s),
  );
  return { ports: z0Ohm.length, frequenciesHz, s: cx.toArray(s), z0Ohm };
}
