import * as cx from '../cx.js';
import { InputError, requireCount, requireWithin } from '../errors.js';
import { amplitudeToDb, radians } from '../units.js';
import type { FeedEntry } from './feed-matrix.js';
import { alongX, centredRow, type Layout, MOST_LINEAR_ELEMENTS, type Setting } from './layout.js';
import { taperValues } from './taper.js';

const MOST_INPUTS = 512;
const NEGLIGIBLE_CURRENT = 1e-15;

/** A chain of coupled cells, each with one input and two outputs, and loads at its ends (Avser 2015, §4.2). */
export interface InterwovenFeed {
  readonly kind: 'interwoven';
  readonly inputs: number;
  /** Amplitudes: through a coupler, across it (by default √(1 − τ²), with no loss), and from cell to cell. */
  readonly tau: number;
  readonly gamma?: number;
  readonly alpha: number;
  /** 1 makes the 1:2 network, and 2 the 1:4. Outputs are this many spacings apart. */
  readonly antennasPerOutput: number;
  /** Between cells at the design frequency, beyond the 180° that the network needs. Default 0. */
  readonly lineDeg?: number;
}

type Couplers = Pick<InterwovenFeed, 'tau' | 'gamma' | 'alpha' | 'lineDeg'>;

function checkCouplers({ tau, gamma = 0, alpha, lineDeg = 0 }: Couplers): void {
  const power = tau ** 2 + gamma ** 2;
  if (power > 1 + 1e-9) {
    throw new InputError(
      `the couplers would create power: τ² + γ² is ${power.toFixed(4)}, and must be at most 1`,
    );
  }
  if (alpha > 1) throw new InputError(`the lines would create power: α is ${alpha}, and must be at most 1`);
  requireWithin('τ', tau, 0.01, 1);
  requireWithin('γ', gamma, 0, 1);
  requireWithin('α', alpha, 0, 1);
  requireWithin('the line between cells in degrees', lineDeg, 0, 36_000);
}

/** The line from one cell to the next, at `scale` times the design frequency: −α, where it is 180° long. */
function hop({ alpha, lineDeg = 0 }: Couplers, scale: number): cx.Complex {
  const beyondHalfTurnDeg = ((180 + lineDeg) * scale - 180) % 360;
  return cx.polar(-alpha, -radians(beyondHalfTurnDeg));
}

/** Two crossings of quadrature couplers: (jγ)². */
function crossings({ tau, gamma }: Couplers): number {
  return gamma === undefined ? tau ** 2 - 1 : -(gamma ** 2);
}

/** C₁ to C_count, outward from the excited cell: τ, then γ²α(−ατ)^(k/2 − 1) at even k (Avser 2015, eq. 4.2). */
export function interwovenCurrents(couplers: Couplers, count: number, scale = 1): cx.Complex[] {
  checkCouplers(couplers);
  const line = hop(couplers, scale);
  const currents = Array.from({ length: count }, (_, i) => cx.of(i === 0 ? couplers.tau : 0));
  let current = cx.scale(line, crossings(couplers));
  for (let k = 2; k <= count; k += 2) {
    currents[k - 1] = current;
    current = cx.mul(current, cx.scale(line, couplers.tau));
  }
  return currents;
}

/** Of an endless, evenly driven network, with outputs `outputSpacing` wavelengths apart (Avser 2015, eq. 4.8). */
export function interwovenLossDb(couplers: Couplers, outputSpacing: number, scanDeg: number): number {
  checkCouplers(couplers);
  const beta = -4 * Math.PI * outputSpacing * Math.sin(radians(scanDeg));
  const [rightward, leftward] = [beta, -beta].map((phase) => {
    const step = cx.mul(hop(couplers, 1), cx.polar(1, phase));
    const series = cx.div(step, cx.sub(cx.of(1), cx.scale(step, couplers.tau)));
    return cx.abs(cx.add(cx.of(couplers.tau), cx.scale(series, crossings(couplers))));
  });
  return -amplitudeToDb(Math.hypot(rightward, leftward) / Math.SQRT2);
}

export function layOutInterwoven(feed: InterwovenFeed, { taper, spacing, scale }: Setting): Layout {
  const { inputs, antennasPerOutput } = feed;
  requireCount('the number of inputs', inputs, 1, MOST_INPUTS);
  requireCount('the elements on an output', antennasPerOutput, 1, MOST_LINEAR_ELEMENTS / (2 * MOST_INPUTS));
  const outputs = 2 * inputs;
  const elements = outputs * antennasPerOutput;
  const currents = interwovenCurrents(feed, outputs, scale);

  const entries: FeedEntry[] = [];
  for (let channel = 0; channel < inputs; channel++) {
    for (let element = 0; element < elements; element++) {
      const output = Math.floor(element / antennasPerOutput);
      const k = output > 2 * channel ? output - 2 * channel : 2 * channel + 1 - output;
      const current = cx.scale(currents[k - 1], (2 * antennasPerOutput) ** -0.5);
      if (cx.abs(current) > NEGLIGIBLE_CURRENT) entries.push({ element, channel, ...current });
    }
  }
  const length = elements * spacing;
  const centres = centredRow(inputs, length / inputs);
  return {
    elements: alongX(centredRow(elements, spacing)),
    channels: alongX(centres),
    amplitudes: taperValues(taper, [{ length, cells: inputs, centres }]),
    feed: { elements, channels: inputs, entries },
    apertureWavelengths: length,
  };
}
