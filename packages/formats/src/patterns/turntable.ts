import { amplitudeToDb, cx, degrees, InputError, type Pattern } from '@beambench/kernel';
import { measuredTerms, type NetworkSweep, scatteringAt } from '@beambench/rf';

/** A sweep over angle as a cut at each frequency. `parameter` is by default the first transmission measured. */
export function turntablePatterns({ variable, steps }: NetworkSweep, parameter?: string): Pattern[] {
  if (variable !== 'angle')
    throw new InputError(
      `the sweep is over ${variable}, not angle; name its files like 30deg.s2p, or give --variable angle`,
    );
  const { network: first, name: firstName } = steps[0];
  const terms = measuredTerms(first);
  const term = parameter
    ? terms.find(({ name }) => name === parameter.toUpperCase())
    : (terms.find(({ toPort, fromPort }) => toPort > fromPort) ??
      terms.find(({ toPort, fromPort }) => toPort !== fromPort) ??
      terms.at(0));
  if (!term) throw new InputError(`${firstName} holds no ${parameter ?? 'data'}`);
  const index = (term.toPort - 1) * first.ports + term.fromPort - 1;
  const grid = first.frequenciesHz.join();
  const other = steps.find(({ network }) => network.frequenciesHz.join() !== grid);
  if (other) throw new InputError(`${other.name} has other frequencies than ${firstName}`);

  const thetaDeg = Float64Array.from(steps, ({ value }) => value);
  const phiDeg = new Float64Array(steps.length);
  return Array.from(new Set(first.frequenciesHz), (frequencyHz) => {
    const values = steps.map(({ network }) => scatteringAt(network, frequencyHz)[index]);
    return {
      quantity: 'transmission',
      frequencyHz,
      thetaDeg,
      phiDeg,
      levelDb: Float64Array.from(values, (value) => amplitudeToDb(cx.abs(value))),
      phaseDeg: first.isMagnitudeOnly
        ? undefined
        : Float64Array.from(values, (value) => degrees(cx.arg(value))),
    };
  });
}
