import { InputError, requireWithin } from '../errors.js';
import { highest, lowest } from '../numbers.js';
import { withColumns } from './column.js';
import type { ArrayDesign, Coupling, Feed } from './design.js';
import { checkElement, type Element } from './element.js';
import { layOutGroups } from './grouped.js';
import { checkHardware, type Hardware } from './hardware.js';
import { layOutInterwoven } from './interwoven.js';
import type { Layout, Positions, Setting } from './layout.js';
import { isCutOnly, measuredAt, type MeasuredElement } from './measured-element.js';
import { checkPorts, layOutNetwork } from './network-feed.js';
import { layOutFreely, layOutGrid, layOutTiles } from './planar.js';
import { checkTaper } from './taper.js';

export type { Positions };

const MOST_APERTURE_WAVELENGTHS = 4096;
const MOST_AREA_WAVELENGTHS = 320 * 320;

/** A design at one frequency. */
export interface PhasedArray extends Layout {
  readonly frequencyHz: number;
  readonly element: Element | MeasuredElement;
  /** A beam commanded to u points at squint·u. It is 1 at the design frequency, and with delay lines. */
  readonly squint: number;
  /** Whether steering follows the channels' own fields, and not their positions. */
  readonly isMatched?: boolean;
  readonly hardware?: Hardware;
}

export function checkSpacing(spacingWavelengths: number): void {
  requireWithin('the spacing in wavelengths', spacingWavelengths, 0.01, 10);
}

export function buildArray(design: ArrayDesign, frequencyHz: number = design.frequencyHz): PhasedArray {
  const { column, coupling, hardware } = design;
  const scale = frequencyHz / design.frequencyHz;
  const atPorts = layOutElements(design, frequencyHz);
  const layout = column ? withColumns(atPorts, column, scale) : atPorts;
  const { width, height } = extentOf(layout.elements);
  requireWithin('the aperture in wavelengths', layout.apertureWavelengths, 0, MOST_APERTURE_WAVELENGTHS);
  requireWithin('the aperture in square wavelengths', Math.round(width * height), 0, MOST_AREA_WAVELENGTHS);
  if (coupling) checkCoupling(coupling, atPorts.feed.elements);
  if (hardware) checkHardware(hardware, layout.feed.channels);

  let { element } = design;
  if (element.kind === 'measured') element = measuredAt(element, frequencyHz, layout.feed.elements);
  else checkElement(element);
  const { steering = element.kind === 'measured' && element.origin === 'array' ? 'matched' : 'phase' } =
    design;
  const squint = steering === 'phase' ? 1 / scale : 1;
  return { ...layout, frequencyHz, element, squint, isMatched: steering === 'matched', hardware };
}

function checkCoupling({ network, ports }: Coupling, elements: number): void {
  if (ports) checkPorts(ports, network);
  const count = ports?.length ?? network.ports;
  if (count !== elements)
    throw new InputError(`the coupling matrix has ${count} ports, for ${elements} antennas`);
}

/** As far as the elements' ports: a column counts as one. */
export function layOutElements(design: ArrayDesign, frequencyHz: number): Layout {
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
    case 'network':
      return layOutNetwork(feed, setting);
  }
}

/** Between the outermost points, in wavelengths. */
export function extentOf({ x, y }: Positions): { width: number; height: number } {
  return { width: highest(x) - lowest(x), height: highest(y) - lowest(y) };
}

/** Whether it steers in both planes. A linear array of columns does not, and is judged in the plane of its scan. */
export function isPlanar(array: PhasedArray): boolean {
  // A measured feed's uneven splits move the centres of a row of sub-arrays a little.
  return extentOf(array.channels).height > 0.005 && hasDirectivity(array);
}

/** False when the element patterns leave most of the sphere unknown. Levels are then in their files' own reference. */
export function hasDirectivity({ element }: PhasedArray): boolean {
  return element.kind !== 'measured' || !isCutOnly(element);
}

export function requireKnownPlane(array: PhasedArray, phiDeg: number): void {
  if (phiDeg % 180 !== 0 && !hasDirectivity(array))
    throw new InputError('the element patterns are single cuts, so only φ = 0 is known');
}
