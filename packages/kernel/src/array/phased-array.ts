import { requireWithin } from '../errors.js';
import { highest, lowest } from '../numbers.js';
import { withColumns } from './column.js';
import type { ArrayDesign, Feed } from './design.js';
import { checkElement, type Element } from './element.js';
import { layOutGroups } from './grouped.js';
import { checkHardware, type Hardware } from './hardware.js';
import { layOutInterwoven } from './interwoven.js';
import type { Layout, Positions, Setting } from './layout.js';
import { layOutFreely, layOutGrid, layOutTiles } from './planar.js';
import { checkTaper } from './taper.js';

export type { Positions };

const MOST_LINE_WAVELENGTHS = 4096;
const MOST_AREA_WAVELENGTHS = 320 * 320;

/** A design at one frequency. */
export interface PhasedArray extends Layout {
  readonly frequencyHz: number;
  readonly element: Element;
  /** A beam commanded to u points at squint·u. It is 1 at the design frequency, and with delay lines. */
  readonly squint: number;
  readonly hardware?: Hardware;
}

export function checkSpacing(spacingWavelengths: number): void {
  requireWithin('the spacing in wavelengths', spacingWavelengths, 0.01, 10);
}

export function buildArray(design: ArrayDesign, frequencyHz: number = design.frequencyHz): PhasedArray {
  const { element, column, hardware } = design;
  const scale = frequencyHz / design.frequencyHz;
  const antennas = layOutAntennas(design, frequencyHz);
  const layout = column ? withColumns(antennas, column, scale) : antennas;
  const { width, height } = extentOf(layout.elements);
  requireWithin('the aperture in wavelengths', layout.apertureWavelengths, 0, MOST_LINE_WAVELENGTHS);
  requireWithin('the aperture in square wavelengths', Math.round(width * height), 0, MOST_AREA_WAVELENGTHS);
  checkElement(element);
  if (hardware) checkHardware(hardware, layout.feed.channels);
  const squint = design.steering === 'time-delay' ? 1 : 1 / scale;
  return { ...layout, frequencyHz, element, squint, ...(hardware && { hardware }) };
}

/** As far as the antennas' ports: a column counts as one. */
export function layOutAntennas(design: ArrayDesign, frequencyHz: number): Layout {
  const scale = frequencyHz / design.frequencyHz;
  requireWithin('the frequency over the design frequency', scale, 0.01, 100);
  checkSpacing(design.spacingWavelengths);
  checkTaper(design.taper);
  const spacing = design.spacingWavelengths * scale;
  return layOut(design.feed, { taper: design.taper, spacing, scale, frequencyHz });
}

function layOut(feed: Feed, setting: Setting): Layout {
  switch (feed.kind) {
    case 'grouped':
      return layOutGroups(feed, setting);
    case 'grid':
      return layOutGrid(feed, setting);
    case 'tiling':
      return layOutTiles(feed, setting);
    case 'free':
      return layOutFreely(feed, setting);
    case 'interwoven':
      return layOutInterwoven(feed, setting);
  }
}

/** Between the outermost points, in wavelengths. */
export function extentOf({ x, y }: Positions): { width: number; height: number } {
  return { width: highest(x) - lowest(x), height: highest(y) - lowest(y) };
}

/** Whether it steers in both planes. A line of columns does not, and is judged in the plane of its scan. */
export function isPlanar({ channels }: PhasedArray): boolean {
  return extentOf(channels).height > 1e-9;
}
