import { type ComplexArray, InputError } from '@beambench/kernel';
import { correctForward, correctReflection, type ErrorTerms, termsAt } from '@beambench/rf';
import type { SParameter, Vna, VnaCalibration } from './role.js';

/** The same analyser, with error correction applied here to every sweep. `name` is the correction's, for messages. */
export function correctedVna(vna: Vna, terms: ErrorTerms, name: string): Vna {
  let prepared: { parameters: readonly SParameter[]; terms: ErrorTerms } | undefined;

  async function prepare(parameters: readonly SParameter[]): Promise<Float64Array> {
    const covered = terms.transmission ? ['S11', 'S21'] : ['S11'];
    const uncovered = parameters.find((parameter) => !covered.includes(parameter));
    if (uncovered) throw new InputError(`${name} corrects only ${covered.join(' and ')}, not ${uncovered}`);
    // Correcting S21 takes S11 too.
    const frequenciesHz = await vna.prepare(parameters.includes('S21') ? ['S11', 'S21'] : ['S11']);
    prepared = { parameters, terms: termsAt(terms, frequenciesHz, name) };
    return frequenciesHz;
  }

  async function sweep(signal?: AbortSignal): Promise<ComplexArray[]> {
    if (!prepared) throw new Error('call prepare before sweep');
    const { parameters, terms: here } = prepared;
    const [s11, s21] = await vna.sweep(signal);
    return parameters.map((parameter) =>
      parameter === 'S11' ? correctReflection(here, s11) : correctForward(here, { s11, s21 }).s21,
    );
  }

  function calibration(): VnaCalibration {
    const own = vna.calibration?.().state ?? 'unknown';
    return { state: 'on', detail: `${name}, applied on the host; the analyser's own is ${own}` };
  }

  return { ...vna, calibration, prepare, sweep };
}
