import {
  type ChannelCodes,
  type Complex,
  type ComplexArray,
  cx,
  dbToAmplitude,
  quantise,
  radians,
  type Resolution,
} from '@beambench/kernel';
import type { Plan } from '../loop/plan.js';

/** A board and a receiver in front of it, as the methods of calibration see them. */
export interface Probe {
  readonly board: Resolution;
  /** By sweep point and then by channel, what a faultless channel sends to the receiver at codes of 0. */
  readonly expected: readonly (readonly Complex[])[];
  /** The sweep point nearest the design frequency. */
  readonly centre: number;
  /** Sets the board, and takes one sweep, which is good enough to choose the next by. */
  readonly read: (codes: readonly ChannelCodes[]) => Plan<ComplexArray>;
  /** The last few sweeps again, once the bench has been checked and their drift removed. */
  readonly checked: (count: number) => Plan<ComplexArray[]>;
}

/** One sweep for each setting of the board, free of drift. */
export function* readEach(
  probe: Probe,
  settings: readonly (readonly ChannelCodes[])[],
): Plan<ComplexArray[]> {
  for (const codes of settings) yield* probe.read(codes);
  return settings.length > 0 ? yield* probe.checked(settings.length) : [];
}

export function factorOf(gainDb: number, phaseDeg: number): Complex {
  return cx.polar(dbToAmplitude(gainDb), radians(phaseDeg));
}

/** What faultless parts do at these codes. */
export function nominalOf({ phase, attenuation }: Resolution, codes: ChannelCodes): Complex {
  return factorOf(-codes.attenuation * (attenuation?.stepDb ?? 0), codes.phase * phase.stepDeg);
}

/** The phase code nearest to a turn made in the shifter's own sense. */
export function codeOfTurn({ phase }: Resolution, turnDeg: number): number {
  const wanted = cx.toArray([factorOf(0, Math.sign(phase.stepDeg) * turnDeg)]);
  return quantise(wanted, { phase }).codes[0].phase;
}

/** With every other channel reversed, they all but cancel, so a change in any one stands out. */
export function alternated(board: Resolution, codes: readonly ChannelCodes[]): ChannelCodes[] {
  return codes.map((own, channel) => ({
    ...own,
    phase: (own.phase + (channel % 2) * codeOfTurn(board, 180)) % 2 ** board.phase.bits,
  }));
}
