// Antennas that share no physics with the virtual bench's: lumped resonators, with whatever tuning law, for the
// bands of the documented BENCH file (0.7 to 1.1 GHz and 1.6 to 2.3 GHz, both in S11, 0 to 15 V).
import { type Complex, cx, dbToAmplitude, maximise, type Random, seededRandom } from '@beambench/kernel';
import type { Specimen } from '@beambench/virtual-bench';

type Span = readonly [least: number, most: number];
/** From a share of the bias range to a share of the tuning range. */
type Law = (share: number) => number;

const MAX_VOLTS = 15;
const ONE = cx.of(1);

/** Each seed draws its antenna from these spans. */
interface Kind {
  readonly laws: readonly LawName[];
  readonly q: Span;
  readonly depthDb: Span;
  /** Of a resonance, as a share, while the other control goes from end to end. */
  readonly pull: Span;
  /** Peak, as a share of the incident wave. */
  readonly ripple: Span;
  readonly noiseDb: number;
  /** Between a dip's two halves, in half-power widths. */
  readonly split?: Span;
  /** Two dips that do not tune: where each is, and how deep. */
  readonly strays?: { readonly mhz: readonly Span[]; readonly depthDb: Span };
}

const LAWS = {
  varactor: (draw) => {
    const [vj, m, fixed] = [draw([0.5, 3]), draw([0.45, 1.3]), draw([0.05, 0.6])];
    return (share) => (fixed + (1 + (MAX_VOLTS * share) / vj) ** -m) ** -0.5;
  },
  linear: () => (share) => share,
  root: () => Math.sqrt,
  saturating: (draw) => {
    const rate = draw([2, 5]);
    return (share) => -Math.exp(-rate * share);
  },
  sigmoid: (draw) => {
    const [middle, steepness] = [draw([0.25, 0.6]), draw([2, 4])];
    return (share) => Math.tanh(steepness * (share - middle));
  },
  // An electrostatic plate, which closes as the square of the voltage and so tunes downwards.
  falling: (draw) => {
    const closing = draw([0.3, 0.6]);
    return (share) => Math.sqrt(1 - closing * (0.2 * share + 0.8 * share ** 2));
  },
} satisfies Record<string, (draw: (span: Span) => number) => Law>;
type LawName = keyof typeof LAWS;

const PLAIN: Kind = {
  laws: ['varactor'],
  q: [15, 50],
  depthDb: [-30, -10],
  pull: [0, 0.004],
  ripple: [0, 0.01],
  noiseDb: -55,
};

export const LUMPED_KINDS = {
  plain: PLAIN,
  laws: { ...PLAIN, laws: ['linear', 'root', 'saturating', 'sigmoid', 'falling'] },
  ripple: { ...PLAIN, ripple: [0.02, 0.05] },
  noise: { ...PLAIN, noiseDb: -36 },
  shallow: { ...PLAIN, depthDb: [-5, -2], noiseDb: -50 },
  narrow: { ...PLAIN, q: [80, 200] },
  split: { ...PLAIN, q: [30, 60], split: [0.4, 1.2] },
  pull: { ...PLAIN, pull: [0.015, 0.04] },
  strays: {
    ...PLAIN,
    strays: {
      mhz: [
        [1200, 1300],
        [1400, 1480],
      ],
      depthDb: [-30, -10],
    },
  },
  crossing: {
    ...PLAIN,
    strays: {
      mhz: [
        [750, 1050],
        [1700, 2200],
      ],
      depthDb: [-4, -1.5],
    },
  },
  mixed: {
    laws: ['varactor', 'linear', 'root', 'saturating', 'sigmoid'],
    q: [20, 60],
    depthDb: [-20, -5],
    pull: [0.003, 0.015],
    ripple: [0.01, 0.03],
    noiseDb: -45,
  },
} satisfies Record<string, Kind>;
export type LumpedKind = keyof typeof LUMPED_KINDS;

/** Where each tuning range may start and end, in MHz: well inside its band, or a little past it. */
const RANGES_MHZ: readonly (readonly [Span, Span])[] = [
  [
    [680, 790],
    [940, 1120],
  ],
  [
    [1580, 1780],
    [2080, 2320],
  ],
];

interface Resonator {
  readonly hz: number;
  readonly q: number;
  /** |Γ| at resonance, were it alone. Negative if it is over-coupled. */
  readonly floor: number;
}

/** A series RLC's normalised impedance, with `q` its loaded Q. */
function impedance({ hz: resonanceHz, q, floor }: Resonator, hz: number): Complex {
  const resistance = (1 + floor) / (1 - floor);
  return cx.of(resistance, (1 + resistance) * q * (hz / resonanceHz - resonanceHz / hz));
}

const reflection = (z: Complex): Complex => cx.div(cx.sub(z, ONE), cx.add(z, ONE));

/** As branches in parallel, which load each other, or as stages whose reflections multiply. */
function reflectionOf(resonators: readonly Resonator[], hz: number, isParallel: boolean): Complex {
  const impedances = resonators.map((one) => impedance(one, hz));
  if (!isParallel) return impedances.map(reflection).reduce(cx.mul);
  return reflection(cx.div(ONE, impedances.map((z) => cx.div(ONE, z)).reduce(cx.add)));
}

export function lumpedAntenna(name: LumpedKind, seed: number): Specimen {
  const kind: Kind = LUMPED_KINDS[name];
  const random = seededRandom(seed);
  const draw = ([least, most]: Span): number => least + (most - least) * random.uniform();
  const sign = (): number => (random.below(2) === 0 ? 1 : -1);
  const arms = RANGES_MHZ.map((ends) => {
    const law = LAWS[kind.laws[random.below(kind.laws.length)]](draw);
    const [lowHz, highHz] = ends.map((span) => 1e6 * draw(span));
    const [least, most] = [law(0), law(1)].sort((a, b) => a - b);
    return {
      ownHz: (share: number) => lowHz + ((highHz - lowHz) * (law(share) - least)) / (most - least),
      pull: sign() * draw(kind.pull),
      q: draw(kind.q),
      floor: (kind.split ? 1 : sign()) * dbToAmplitude(draw(kind.depthDb)),
      split: kind.split ? draw(kind.split) : 0,
    };
  });
  const { mhz = [], depthDb = kind.depthDb } = kind.strays ?? {};
  const strays = mhz.map((span) => ({
    hz: 1e6 * draw(span),
    q: draw(kind.q),
    floor: dbToAmplitude(draw(depthDb)),
  }));
  const isParallel = !kind.split && !kind.strays && random.below(2) === 0;
  const throughCable = cable(kind, random);

  const tunedHz = (volts: readonly number[], hand: number): number[] =>
    arms.map(({ ownHz, pull }, k) => {
      const [own, other] = [k, 1 - k].map((arm) => volts[arm] / MAX_VOLTS);
      return ownHz(own) * (1 + pull * (Math.sqrt(other) - 0.5)) * (1 - 0.03 * hand);
    });
  const antenna = (volts: readonly number[], hand: number): ((hz: number) => Complex) => {
    const resonators = tunedHz(volts, hand).flatMap((hz, k) => {
      const { q, split, floor } = arms[k];
      return (split ? [-1, 1] : [0]).map((side) => ({ hz: hz * (1 + (side * split) / q / 2), q, floor }));
    });
    return (hz) => reflectionOf([...resonators, ...strays], hz, isParallel);
  };
  return {
    measure: (_parameter, frequenciesHz, volts, hand = 0) => {
      const atAntenna = antenna(volts, hand);
      return cx.toArray(Array.from(frequenciesHz, (hz) => throughCable(atAntenna(hz), hz)));
    },
    // The bottom of the dip at the antenna's own port; of a split dip, its middle.
    resonancesHz: (volts, hand = 0) => {
      const atAntenna = antenna(volts, hand);
      return tunedHz(volts, hand).map((hz, k) => {
        const halfHz = hz / arms[k].q / 2;
        return kind.split ? hz : maximise((x) => -cx.abs(atAntenna(x)), hz - halfHz, hz + halfHz).at;
      });
    },
  };
}

/** Loss, delay, noise, and ripple of one of three sorts: in the gain, or an echo that comes early or late. */
function cable(kind: Kind, random: Random): (reflected: Complex, hz: number) => Complex {
  const draw = ([least, most]: Span): number => least + (most - least) * random.uniform();
  const sort = random.below(3);
  const [size, periodHz, phaseRad] = [draw(kind.ripple), draw([40e6, 250e6]), draw([0, 2 * Math.PI])];
  const [lossDb, delayS] = [draw([0, 1.5]), sort === 1 ? 1 / periodHz : draw([0, 3e-9])];
  const noise = dbToAmplitude(kind.noiseDb) / Math.SQRT2;
  return (reflected, hz) => {
    const turnRad = phaseRad - (2 * Math.PI * hz) / periodHz;
    const gain =
      dbToAmplitude(-lossDb * Math.sqrt(hz / 2e9)) * (sort === 0 ? 1 + size * Math.sin(turnRad) : 1);
    const echo = sort === 0 ? cx.of(0) : cx.polar(size, sort === 1 ? -turnRad : turnRad);
    const seen = cx.mul(cx.add(reflected, echo), cx.polar(gain, -2 * Math.PI * hz * delayS));
    return cx.add(seen, cx.of(noise * random.normal(), noise * random.normal()));
  };
}
