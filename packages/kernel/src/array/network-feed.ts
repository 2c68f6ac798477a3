import * as cx from '../cx.js';
import { InputError, requireCount } from '../errors.js';
import { type Scattering, scatteringAt } from '../interpolate.js';
import { sum } from '../numbers.js';
import { centredRow, type Excitation, type Layout, type Setting } from './layout.js';
import { placeFreely } from './planar.js';
import { taperValues } from './taper.js';

/** A measured or simulated feed, between matched shifters and matched elements. Ports count from 1. */
export interface NetworkFeed {
  readonly kind: 'network';
  readonly network: Scattering;
  /** Each channel's port. */
  readonly inputs: readonly number[];
  /** Each element's port, from −x to +x, or in the order of `positions`. */
  readonly outputs: readonly number[];
  /** In wavelengths at the design frequency. By default the elements form a linear array, at the design's spacing. */
  readonly positions?: { readonly x: readonly number[]; readonly y: readonly number[] };
  readonly excitation: Excitation;
  /** For an ARRAY file to name. */
  readonly file?: string;
}

export function checkPorts(ports: readonly number[], network: Scattering): void {
  for (const port of ports) requireCount('a port', port, 1, network.ports);
  const repeated = ports.find((port, i) => ports.indexOf(port) !== i);
  if (repeated !== undefined) throw new InputError(`port ${repeated} is used twice`);
}

/** A channel takes the phase and taper of the centre of its power, as that lies at the design frequency. */
export function layOutNetwork(feed: NetworkFeed, setting: Setting): Layout {
  const { network, inputs, outputs, positions, excitation } = feed;
  const { taper, spacing, scale, frequencyHz } = setting;
  checkPorts([...inputs, ...outputs], network);
  const { elements, sides } = placeFreely(
    positions ?? { x: [...centredRow(outputs.length, spacing / scale)], y: outputs.map(() => 0) },
    setting,
  );
  if (elements.x.length !== outputs.length) {
    throw new InputError(`there are ${elements.x.length} positions, for ${outputs.length} outputs`);
  }

  const currentsAt = (hz: number): cx.Complex[][] => {
    const s = scatteringAt(network, hz);
    return inputs.map((input) => outputs.map((output) => s[(output - 1) * network.ports + input - 1]));
  };
  const shares = currentsAt(frequencyHz / scale).map((currents, channel) => {
    const powers = currents.map((current) => cx.abs(current) ** 2);
    const total = sum(powers);
    if (!(total > 1e-12)) throw new InputError(`nothing from port ${inputs[channel]} reaches an output`);
    return powers.map((power) => power / total);
  });
  const [x, y] = [elements.x, elements.y].map((places) =>
    Float64Array.from(shares, (own) => sum(own.map((share, n) => share * places[n]))),
  );
  const tapered = taperValues(
    taper,
    sides.map((side, axis) => ({ ...side, centres: [x, y][axis] })),
  );
  // A divider's n equal shares have Σ share² = 1/n.
  const ways = shares.map((own) => Math.round(1 / sum(own.map((share) => share ** 2))));
  const entries = currentsAt(frequencyHz).flatMap((currents, channel) =>
    currents.map((current, element) => ({ element, channel, ...current })),
  );
  return {
    elements,
    channels: { x, y },
    amplitudes:
      excitation === 'equal-power' ? tapered : tapered.map((value, i) => value * Math.sqrt(ways[i])),
    feed: { elements: outputs.length, channels: inputs.length, entries },
    apertureWavelengths: Math.max(...sides.map(({ length }) => length)),
  };
}
