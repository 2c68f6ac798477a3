// One built antenna at the end of its cables. Nothing that tunes it is told any of this.
import {
  type Complex,
  type ComplexArray,
  cx,
  dbToAmplitude,
  type Random,
  seededRandom,
} from '@beambench/kernel';
import {
  type Antenna,
  antennaNetwork,
  armResonanceHz,
  capacitorOf,
  type Network,
  traceOf,
  type TunableCapacitor,
} from '@beambench/rf';

export interface AntennaImperfections {
  /** Standard deviations, as shares: of lengths, and of electrical values. */
  readonly lengthError: number;
  readonly partError: number;
  /** At 1.5 GHz, of a connector near the analyser. The port's own mismatch is half that. Both ripple the trace. */
  readonly echoDb: number;
  /** RMS, at each point. */
  readonly noiseDb: number;
}

export const ANTENNA_IMPERFECTIONS: AntennaImperfections = {
  lengthError: 0.01,
  partError: 0.05,
  echoDb: -34,
  noiseDb: -50,
};

/** A hand at its nearest lengthens each arm's open end by this share, and adds this much loss. */
const HAND = { stretch: 0.05, lossOhm: 2 };
/** There and back. */
const CABLE = { leastDelayS: 7e-9, mostDelayS: 12e-9, mostEchoDelayS: 2e-9, lossDbAt1Ghz: 0.5 };

export interface Specimen {
  /** What an analyser reads. `hand` runs from 0, for none, to 1. */
  readonly measure: (
    parameter: string,
    frequenciesHz: Float64Array,
    volts: readonly number[],
    hand?: number,
  ) => ComplexArray;
  /** The truth: where each arm's dip is at the antenna's own port. */
  readonly resonancesHz: (volts: readonly number[], hand?: number) => number[];
}

export function buildSpecimen(
  design: Antenna,
  seed: number,
  imperfections = ANTENNA_IMPERFECTIONS,
): Specimen {
  const random = seededRandom(seed);
  const built = asBuilt(design, imperfections, random);
  const cables = [0, 1].map((): Cable => ({
    delayS: CABLE.leastDelayS + (CABLE.mostDelayS - CABLE.leastDelayS) * random.uniform(),
    echoDelayS: CABLE.mostEchoDelayS * random.uniform(),
    echo: cx.polar(dbToAmplitude(imperfections.echoDb), 2 * Math.PI * random.uniform()),
    mismatch: cx.polar(dbToAmplitude(imperfections.echoDb) / 2, 2 * Math.PI * random.uniform()),
  }));
  const noise = dbToAmplitude(imperfections.noiseDb) / Math.SQRT2;
  const oneWay = (port: number, hz: number): Complex =>
    cx.polar(
      dbToAmplitude((-CABLE.lossDbAt1Ghz / 2) * Math.sqrt(hz / 1e9)),
      -Math.PI * hz * cables[port - 1].delayS,
    );

  // One sweep asks for several parameters of the same network.
  let last: { key: string; network: Network } | undefined;
  function networkAt(frequenciesHz: Float64Array, volts: readonly number[], hand: number): Network {
    const key = [hand, ...volts, ...frequenciesHz].join();
    if (last?.key !== key)
      last = { key, network: antennaNetwork(underHand(built, hand), volts, frequenciesHz) };
    return last.network;
  }

  const measure: Specimen['measure'] = (parameter, frequenciesHz, volts, hand = 0) => {
    const [to, from] = [Number(parameter[1]), Number(parameter[2])];
    const network = networkAt(frequenciesHz, volts, hand);
    const trace = Math.max(to, from) <= network.ports ? traceOf(network, to, from) : undefined;
    const values = Array.from(frequenciesHz, (hz, i) => {
      // A port with nothing on it is open.
      const atAntenna = trace ? cx.at(trace, i) : cx.of(+(to === from));
      const far = cx.mul(atAntenna, cx.mul(oneWay(to, hz), oneWay(from, hz)));
      const near = to === from ? throughConnector(far, cables[from - 1], hz) : far;
      return cx.add(near, cx.of(noise * random.normal(), noise * random.normal()));
    });
    return cx.toArray(values);
  };
  return {
    measure,
    resonancesHz: (volts, hand = 0) =>
      built.arms.map((_, arm) => armResonanceHz(underHand(built, hand), volts, arm)),
  };
}

interface Cable {
  readonly delayS: number;
  readonly echoDelayS: number;
  readonly echo: Complex;
  readonly mismatch: Complex;
}

function throughConnector(far: Complex, cable: Cable, hz: number): Complex {
  const one = cx.of(1);
  const echo = cx.mul(cable.echo, cx.polar(Math.sqrt(hz / 1.5e9), -2 * Math.PI * hz * cable.echoDelayS));
  const atPort = cx.div(cx.add(echo, far), cx.add(one, cx.mul(cx.conj(echo), far)));
  return cx.div(atPort, cx.sub(one, cx.mul(cable.mismatch, atPort)));
}

function asBuilt(design: Antenna, { lengthError, partError }: AntennaImperfections, random: Random): Antenna {
  const vary = (value: number, error = partError): number => value * Math.exp(error * random.normal());
  const varied = (part: TunableCapacitor): TunableCapacitor => {
    if (part.kind === 'spice')
      return { ...part, cjoPf: vary(part.cjoPf), vjVolts: vary(part.vjVolts), m: vary(part.m) };
    const scale = vary(1);
    return part.kind === 'table'
      ? { ...part, capacitancesPf: part.capacitancesPf.map((pf) => pf * scale) }
      : part;
  };
  return {
    ...design,
    shortNh: vary(design.shortNh),
    arms: design.arms.map((arm, i) => ({
      ...arm,
      tapMm: vary(arm.tapMm, lengthError),
      innerMm: vary(arm.innerMm, lengthError),
      outerMm: vary(arm.outerMm, lengthError),
      feedNh: vary(arm.feedNh),
      lossOhm: vary(arm.lossOhm),
      radiationOhm: vary(arm.radiationOhm),
      capacitor: varied(capacitorOf(design, i)),
    })),
  };
}

function underHand(antenna: Antenna, hand: number): Antenna {
  const arms = antenna.arms.map((arm) => ({
    ...arm,
    outerMm: arm.outerMm * (1 + hand * HAND.stretch),
    lossOhm: arm.lossOhm + hand * HAND.lossOhm,
  }));
  return { ...antenna, arms };
}
