import { requireWithin } from '../errors.js';
import type { ArrayDesign } from './design.js';
import { checkElement, type Element } from './element.js';
import type { FeedMatrix } from './feed-matrix.js';
import { layOutGroups } from './grouped.js';
import { checkTaper } from './taper.js';

const MOST_APERTURE_WAVELENGTHS = 4096;

/** In wavelengths from the aperture's centre. */
export interface Positions {
  readonly x: Float64Array;
  readonly y: Float64Array;
}

/** What every kind of feed comes down to. */
export interface Layout {
  readonly elements: Positions;
  /** The point whose steering phase each channel carries. */
  readonly channels: Positions;
  /** The wave into each channel that gives the taper. */
  readonly amplitudes: Float64Array;
  readonly feed: FeedMatrix;
  readonly apertureWavelengths: number;
}

/** A design at one frequency. */
export interface PhasedArray extends Layout {
  readonly frequencyHz: number;
  readonly element: Element;
  /** A beam commanded to u points at squint·u. It is 1 at the design frequency, and with delay lines. */
  readonly squint: number;
}

export function checkSpacing(spacingWavelengths: number): void {
  requireWithin('the spacing in wavelengths', spacingWavelengths, 0.01, 10);
}

export function buildArray(design: ArrayDesign, frequencyHz: number = design.frequencyHz): PhasedArray {
  const scale = frequencyHz / design.frequencyHz;
  requireWithin('the frequency over the design frequency', scale, 0.01, 100);
  checkSpacing(design.spacingWavelengths);
  checkElement(design.element);
  checkTaper(design.taper);

  const layout = layOutGroups(design.feed, design.taper, design.spacingWavelengths * scale);
  requireWithin('the aperture in wavelengths', layout.apertureWavelengths, 0, MOST_APERTURE_WAVELENGTHS);
  const squint = design.steering === 'time-delay' ? 1 : 1 / scale;
  return { ...layout, frequencyHz, element: design.element, squint };
}
