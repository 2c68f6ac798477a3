// Antennas from nec2c, a method-of-moments solver: a monopole with a coil and a varactor in it, and perhaps a parasitic
// wire beside it. Each is solved once as a two-port, the feed and the varactor's gap, so any capacitance is then quick.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Complex, cx, dbToAmplitude, type Random, seededRandom, steps } from '@beambench/kernel';
import type { Subject } from './trials.js';

type Span = readonly [least: number, most: number];

interface Kind {
  /** Between the monopole and a wire that resonates in its band. */
  readonly gapMm?: Span;
  /** Of the monopole's dip in the middle of its band. */
  readonly depthDb: Span;
  /** One way, after a connector with an echo of −34 dB. Without it, the analyser is calibrated at the antenna. */
  readonly cableNs?: Span;
}

export const WIRE_KINDS = {
  alone: { depthDb: [-25, -6] },
  parasitic: { depthDb: [-25, -6], gapMm: [10, 120] },
  echo: { depthDb: [-8, -3], cableNs: [0.5, 3] },
  both: { depthDb: [-25, -6], gapMm: [10, 120], cableNs: [0.5, 3] },
} satisfies Record<string, Kind>;
export type WireKind = keyof typeof WIRE_KINDS;

const SOLVED_MHZ = steps(600, 1300, 1);
const SWEEPS_MHZ = [steps(600, 1300, 2), steps(700, 1100, 1)];
const MIDDLE = { mhz: 900, volts: 3 };
const [ECHO_DB, NOISE_DB] = [-34, -55];
const ONE = cx.of(1);

const drawn = (random: Random, [least, most]: Span): number => least + (most - least) * random.uniform();
const varactorOhm = (volts: number, mhz: number): number =>
  -1e6 / (2 * Math.PI * mhz * (0.5 + 2 / (1 + volts / 1.5) ** 0.8));

interface Parasite {
  readonly gapMm: number;
  readonly lengthMm: number;
  readonly coilNh: number;
}

/** A short one is brought into the band by a coil at its foot, and resonates more sharply. */
function parasiteOf(random: Random, gapMm: Span): Parasite {
  const [lengthMm, mhz] = [drawn(random, [35, 85]), drawn(random, [800, 1000])];
  // As an open line: X = −Z0·cot(βl), with Z0 = 60·(ln(l/a) − 1).
  const ohm = (60 * (Math.log(lengthMm / 0.5) - 1)) / Math.tan((2 * Math.PI * mhz * lengthMm) / 285e3);
  return { gapMm: drawn(random, gapMm), lengthMm, coilNh: Math.max(0, (1e3 * ohm) / (2 * Math.PI * mhz)) };
}

/** At each frequency, the impedance at the feed for any load in the gap. */
function solve(lengthMm: number, parasite?: Parasite): ((load: Complex) => Complex)[] {
  const wire = (tag: number, xMm: number, topMm: number): string =>
    `GW ${tag} 9 ${(xMm / 1e3).toFixed(5)} 0 0 ${(xMm / 1e3).toFixed(5)} 0 ${(topMm / 1e3).toFixed(5)} 0.0005`;
  // nec2c prints a port's current only if it has a source, so the shorted port has a tiny one.
  const driving = (feedVolts: string, gapVolts: string): string[] => [
    `EX 0 1 1 0 ${feedVolts} 0`,
    `EX 0 1 2 0 ${gapVolts} 0`,
    `FR 0 ${SOLVED_MHZ.length} 0 0 ${SOLVED_MHZ[0]} 1`,
    'XQ',
  ];
  const wires = [wire(1, 0, lengthMm), ...(parasite ? [wire(2, parasite.gapMm, parasite.lengthMm)] : [])];
  const coil = parasite ? [`LD 0 2 1 1 1 ${parasite.coilNh.toFixed(2)}e-9 0`] : [];
  const deck = [
    'CE',
    ...wires,
    'GE 1',
    'GN 1',
    ...coil,
    'PT -1',
    ...driving('1', '1e-9'),
    ...driving('1e-9', '1'),
    'EN',
  ];
  const currents = [...nec2c(deck).matchAll(/^ +1 +[12]((?: +\S+E[-+]\d+){9})$/gm)].map(([, row]) => {
    const [, , re, im] = row.trim().split(/ +/).map(Number);
    return cx.of(re, im);
  });
  if (currents.length !== 4 * SOLVED_MHZ.length) throw new Error('nec2c did not solve every frequency');
  return Array.from(SOLVED_MHZ, (_, i) => {
    const [y11, y21, y12, y22] = [i, i + SOLVED_MHZ.length].flatMap((n) => currents.slice(2 * n, 2 * n + 2));
    return (load) => cx.div(ONE, cx.sub(y11, cx.div(cx.mul(y12, y21), cx.add(y22, cx.div(ONE, load)))));
  });
}

function nec2c(deck: readonly string[]): string {
  const folder = mkdtempSync(join(tmpdir(), 'beambench-'));
  try {
    writeFileSync(join(folder, 'in.nec'), `${deck.join('\n')}\n`);
    execFileSync('nec2c', ['-i', 'in.nec', '-o', 'out.txt'], { cwd: folder });
    return readFileSync(join(folder, 'out.txt'), 'utf8');
  } catch (cause) {
    throw new Error('nec2c did not run; install the package nec2c', { cause });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export interface WireSubject extends Subject {
  /** The truth: every local minimum of |Γ| at the antenna's own port, deepest first. */
  readonly bottomsHz: (volts: number) => number[];
}

export function wireSubject(name: WireKind, seed: number): WireSubject {
  const kind: Kind = WIRE_KINDS[name];
  const random = seededRandom(seed);
  const lengthMm = drawn(random, [40, 75]);
  const parasite = kind.gapMm && parasiteOf(random, kind.gapMm);
  const feedOhm = solve(lengthMm, parasite);

  // The coil brings the lone monopole to resonance in the middle of the band, and a transformer sets the depth there.
  const alone = (parasite ? solve(lengthMm) : feedOhm)[SOLVED_MHZ.indexOf(MIDDLE.mhz)];
  const loadOf = (coilOhm: number, volts: number, mhz: number): Complex =>
    cx.of(2, (coilOhm * mhz) / MIDDLE.mhz + varactorOhm(volts, mhz));
  const middleOhm = (coilOhm: number): Complex => alone(loadOf(coilOhm, MIDDLE.volts, MIDDLE.mhz));
  const coilOhm = steps(1, 1000, 1).find((ohm) => middleOhm(ohm).im > 0) ?? NaN;
  const floor = (random.below(2) === 0 ? 1 : -1) * dbToAmplitude(drawn(random, kind.depthDb));
  const z0 = cx.of((middleOhm(coilOhm).re * (1 - floor)) / (1 + floor));
  const reflection = (volts: number, mhz: number): Complex => {
    const z = feedOhm[mhz - SOLVED_MHZ[0]](loadOf(coilOhm, volts, mhz));
    return cx.div(cx.sub(z, z0), cx.add(z, z0));
  };

  const bottomsHz = (volts: number): number[] => {
    const p = SOLVED_MHZ.map((mhz) => cx.abs(reflection(volts, mhz)) ** 2);
    // nec2c prints five digits, whose rounding wrinkles the flat parts.
    const isBottom = (i: number): boolean =>
      p[i] < 0.85 && [-3, -2, -1, 1, 2, 3].every((step) => p[i] < p[i + step]);
    return [...p.keys()]
      .filter(isBottom)
      .sort((a, b) => p[a] - p[b])
      .map((i) => 1e6 * (SOLVED_MHZ[i] + (p[i - 1] - p[i + 1]) / (2 * (p[i - 1] - 2 * p[i] + p[i + 1]))));
  };
  const frequenciesHz = SWEEPS_MHZ[random.below(SWEEPS_MHZ.length)].map((mhz) => mhz * 1e6);
  const throughCable = cable(kind, random);
  return {
    channels: [{ name: 'wire', parameter: 'S11', bandHz: [750e6, 1050e6], limits: [0, 15] }],
    frequenciesHz,
    bottomsHz,
    specimen: {
      measure: (_parameter, sweptHz, [volts]) =>
        cx.toArray(Array.from(sweptHz, (hz) => throughCable(reflection(volts, Math.round(hz / 1e6)), hz))),
      resonancesHz: ([volts]) => bottomsHz(volts).slice(0, 1),
    },
  };
}

/** Perhaps a short line, a lossless step, the cable, and the analyser's noise. */
function cable({ cableNs }: Kind, random: Random): (reflected: Complex, hz: number) => Complex {
  const delayS = cableNs ? 2e-9 * drawn(random, cableNs) : 0;
  const echo = cx.polar(cableNs ? dbToAmplitude(ECHO_DB) : 0, drawn(random, [0, 2 * Math.PI]));
  const leadS = cableNs && random.below(2) === 0 ? drawn(random, [0, 1e-9]) : 0;
  const noise = dbToAmplitude(NOISE_DB) / Math.SQRT2;
  return (reflected, hz) => {
    const far = cx.mul(reflected, cx.polar(cableNs ? 0.96 : 1, -2 * Math.PI * hz * delayS));
    const near = cx.div(cx.add(echo, far), cx.add(ONE, cx.mul(cx.conj(echo), far)));
    return cx.add(
      cx.mul(near, cx.polar(1, -2 * Math.PI * hz * leadS)),
      cx.of(noise * random.normal(), noise * random.normal()),
    );
  };
}
