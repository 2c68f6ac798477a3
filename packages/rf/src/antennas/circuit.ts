// Tunable PIFAs that share one short, as transmission-line circuits (after Avser 2015, §2.3 to §2.5):
//
//                  port
//                   │ feed                 capacitor
//   short ── tap ───┴───── inner ──────┬──────┤├──────┬───── outer ─────┬─────────┐
//     │             │ decoupling       │ innerShunt   │ bias            │ outerShunt, radiation, coupling
import { type Complex, cx, sum } from '@beambench/kernel';
import type { Network } from '../networks/network.js';
import { capacitancePf, capacitorImpedance, reactanceOhm, type TunableCapacitor } from './capacitor.js';
import { circuitNodes, type Nodes } from './nodes.js';
import { radiansPerMm } from './pifa.js';

const PORT_OHM = 50;
const [ZERO, ONE] = [cx.of(0), cx.of(1)];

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
  /** Between the arms' open ends. It stands for all coupling through the air and the ground plane. */
  readonly couplingPf: number;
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

const OPEN: Wave = [ONE, ZERO];
const SHORTED: Wave = [ZERO, ONE];
const SHORT_NODE = 0;
const tapNode = (arm: number): number => 1 + 2 * arm;
const endNode = (arm: number): number => 2 + 2 * arm;

const capacitive = (pf: number, frequencyHz: number): Complex =>
  cx.of(0, 2 * Math.PI * frequencyHz * pf * 1e-12);
const inductive = (nh: number, frequencyHz: number): Complex =>
  cx.of(0, -1e9 / (2 * Math.PI * frequencyHz * nh));

type ArmReading = (volts: readonly Complex[]) => Record<'radiated' | 'absorbed' | 'peak', number>;

/** Adds an arm, from the short to its open end, and gives what it does at the nodes' voltages. */
function addArm(nodes: Nodes, antenna: Antenna, index: number, pf: number, frequencyHz: number): ArmReading {
  const arm = antenna.arms[index];
  const [tap, end, beta] = [tapNode(index), endNode(index), radiansPerMm(frequencyHz, antenna.permittivity)];
  const middleHz = Math.sqrt(arm.bandHz[0] * arm.bandHz[1]);
  const radiation = (frequencyHz / middleHz) ** arm.radiationExponent / arm.radiationOhm;
  const part = cx.add(capacitorImpedance(capacitorOf(antenna, index), pf, frequencyHz), cx.of(arm.lossOhm));

  // Waves are followed from the open end back to the feed.
  const atCapacitor = (wave: Wave): Wave => {
    const loaded = shunt(wave, cx.add(cx.of(radiation), capacitive(arm.outerShuntPf, frequencyHz)));
    return shunt(line(loaded, arm.z0Ohm, beta * arm.outerMm), cx.of(1 / arm.biasOhm));
  };
  const atTap = (wave: Wave): Wave =>
    line(shunt(series(wave, part), capacitive(arm.innerShuntPf, frequencyHz)), arm.z0Ohm, beta * arm.innerMm);
  const [open, shorted] = [atCapacitor(OPEN), atCapacitor(SHORTED)];
  const [[a, c], [b, d]] = [atTap(open), atTap(shorted)];
  const [stubB, stubD] = line(SHORTED, arm.z0Ohm, beta * arm.tapMm);
  nodes.chain(SHORT_NODE, tap, { a: stubD, b: stubB, d: stubD });
  nodes.toGround(tap, capacitive(arm.decouplingPf, frequencyHz));
  nodes.chain(tap, end, { a, b, d });

  return (volts) => {
    // What leaves the open end goes to the other arm.
    const leaving = cx.div(cx.sub(volts[tap], cx.mul(a, volts[end])), b);
    const amps = (perVolt: Complex, perAmp: Complex): Complex =>
      cx.add(cx.mul(perVolt, volts[end]), cx.mul(perAmp, leaving));
    return {
      radiated: (radiation * cx.abs(volts[end]) ** 2) / 2,
      absorbed: (cx.mul(volts[tap], cx.conj(amps(c, d))).re - cx.mul(volts[end], cx.conj(leaving)).re) / 2,
      peak: cx.abs(amps(open[1], shorted[1])) * reactanceOhm(pf, frequencyHz),
    };
  };
}

/** The antenna at one setting for each arm, as a function of frequency and of the driven port, from 0. */
export function biasedAntenna(
  antenna: Antenna,
  settings: readonly number[],
): (frequencyHz: number, port: number) => Drive {
  const { arms, feed, shortNh, couplingPf } = antenna;
  const pfs = arms.map((_, arm) => capacitancePf(capacitorOf(antenna, arm), settings[arm]));
  const ports = (feed === 'dual' ? [0, 1] : [0]).map((port) => tapNode(arms.length) + port);
  // 1 W is available from a source of √(8·50) V peak behind 50 Ω.
  const sourceVolts = Math.sqrt(8 * PORT_OHM);

  return (frequencyHz, driven) => {
    const nodes = circuitNodes(tapNode(arms.length) + ports.length);
    nodes.toGround(SHORT_NODE, inductive(shortNh, frequencyHz));
    for (const port of ports) nodes.toGround(port, cx.of(1 / PORT_OHM));
    if (arms.length > 1) nodes.between(endNode(0), endNode(1), capacitive(couplingPf, frequencyHz));
    const readings = arms.map(({ feedNh }, arm) => {
      nodes.between(ports[portOf(antenna, arm)], tapNode(arm), inductive(feedNh, frequencyHz));
      return addArm(nodes, antenna, arm, pfs[arm], frequencyHz);
    });
    const volts = nodes.solve(ports[driven], sourceVolts / PORT_OHM);
    const read = readings.map((reading) => reading(volts));
    return {
      s: ports.map((node, port) => cx.sub(cx.scale(volts[node], 2 / sourceVolts), cx.of(+(port === driven)))),
      radiatedWatts: sum(read.map(({ radiated }) => radiated)),
      absorbedWatts: read.map(({ absorbed }) => absorbed),
      peakVolts: read.map(({ peak }) => peak),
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
