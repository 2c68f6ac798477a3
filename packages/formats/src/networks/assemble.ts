// What the network readers share.
import type { ComplexArray } from '@beambench/kernel';
import type { Network } from '@beambench/rf';
import type { Contents } from '../contents.js';

/** With its points in order of frequency; the same object if they were. */
export function rising(network: Network): Network {
  const { frequenciesHz, s, z0ByPointOhm } = network;
  if (frequenciesHz.every((hz, i) => i === 0 || hz >= frequenciesHz[i - 1])) return network;
  const order = [...frequenciesHz.keys()].sort((a, b) => frequenciesHz[a] - frequenciesHz[b]);
  const sorted = (values: Float64Array): Float64Array => {
    const size = values.length / order.length;
    return values.map((_, i) => values[order[Math.floor(i / size)] * size + (i % size)]);
  };
  const both = ({ re, im }: ComplexArray): ComplexArray => ({ re: sorted(re), im: sorted(im) });
  return {
    ...network,
    frequenciesHz: sorted(frequenciesHz),
    s: both(s),
    ...(z0ByPointOhm && { z0ByPointOhm: both(z0ByPointOhm) }),
  };
}

/** From references by frequency and then port, which are kept whole only if they are complex or vary. */
export function referencesFrom(z0: ComplexArray, ports: number): Pick<Network, 'z0Ohm' | 'z0ByPointOhm'> {
  const z0Ohm = [...z0.re.subarray(0, ports)];
  const isPlain = z0.re.every((ohms, i) => ohms > 0 && ohms === z0Ohm[i % ports] && z0.im[i] === 0);
  return isPlain ? { z0Ohm } : { z0Ohm, z0ByPointOhm: z0 };
}

/** A network, and the values that a solver's swept variables had for it. */
export interface Variation {
  readonly settings: readonly { readonly name: string; readonly value: number }[];
  readonly network: Network;
}

/** The columns that our own CSV gives these sweeps. */
export const SWEEP_COLUMNS = new Map([
  ['voltage', 'voltage_v'],
  ['capacitance', 'capacitance_pf'],
  ['angle', 'angle_deg'],
]);

/** A sweep over several variables at once is numbered from 1, and each step is named by its values. */
export function networkOrSweep(variations: readonly Variation[]): Contents {
  const [{ settings, network }] = variations;
  if (variations.length === 1) return { kind: 'network', network };
  const isSwept = (i: number): boolean =>
    variations.some((other) => other.settings.at(i)?.value !== settings[i].value);
  const swept = [...settings.keys()].filter(isSwept);
  const values = variations.map((variation) => variation.settings.at(swept[0])?.value ?? NaN);
  const isOneVariable = swept.length === 1 && values.every(Number.isFinite);
  const steps = variations.map((variation, i) => ({
    value: isOneVariable ? values[i] : i + 1,
    name: variation.settings.map(({ name, value }) => `${name}=${value}`).join(' '),
    network: variation.network,
  }));
  const name = isOneVariable ? settings[swept[0]].name : 'step';
  const variable = [...SWEEP_COLUMNS].find(([, column]) => column === name.toLowerCase())?.[0] ?? name;
  return { kind: 'sweep', sweep: { variable, steps: steps.sort((a, b) => a.value - b.value) } };
}
