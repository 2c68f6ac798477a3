import { cx } from '@beambench/kernel';
import {
  correctForward,
  correctReflection,
  correctTwoPort,
  type ErrorTerms,
  isSameSweep,
  measuredTerms,
  type Network,
  termsAt,
  traceOf,
} from '@beambench/rf';
import { readNetwork } from '../networks/index.js';
import { errorAt, type Source } from '../text.js';
import { forwardSweepOf } from './standards.js';

/**
 * Corrects a raw file. With the device's sweep turned round as well, all four parameters are exact. Without it, S11
 * and S21 are the enhanced response and the others are zero; or, where S21 is not covered, the result has one port.
 */
export function readCorrected(correction: ErrorTerms, source: Source, reversed?: Source): Network {
  const raw = readNetwork(source);
  const { frequenciesHz } = raw;
  if (raw.isMagnitudeOnly) throw errorAt(source, undefined, 'it has no phase');
  const terms = termsAt(correction, frequenciesHz);
  if (reversed) {
    const back = readNetwork(reversed);
    if (!isSameSweep(back.frequenciesHz, frequenciesHz)) {
      throw errorAt(reversed, undefined, `its frequencies are not those of ${source.name}`);
    }
    return correctTwoPort(terms, forwardSweepOf(source, raw), forwardSweepOf(reversed, back));
  }
  if (!terms.transmission || !measuredTerms(raw).some(({ name }) => name === 'S21')) {
    return { ports: 1, frequenciesHz, s: correctReflection(terms, traceOf(raw, 1, 1)), z0Ohm: [50] };
  }
  const { s11, s21 } = correctForward(terms, forwardSweepOf(source, raw));
  const rows = Array.from(frequenciesHz, (_, point) => [
    cx.at(s11, point),
    cx.of(0),
    cx.at(s21, point),
    cx.of(0),
  ]);
  return { ports: 2, frequenciesHz, s: cx.toArray(rows.flat()), z0Ohm: [50, 50] };
}
