import { cx } from '@beambench/kernel';
import type { Device } from '../device.js';
import { virtualEna } from '../ena.js';
import { virtualEmCenter } from '../positioners/emcenter.js';
import { virtualGrbl } from '../positioners/grbl.js';
import { virtualRotator } from '../rotator.js';
import type { Response } from './analyser.js';
import { virtualCopperMountain, virtualPna, virtualRohdeSchwarz } from './dialects.js';
import { virtualLibreVna } from './librevna.js';
import { virtualNanoVnaV2 } from './nanovna-v2.js';
import { virtualNanoVna } from './nanovna.js';

const ANALYSERS = {
  'keysight-ena': (response) => virtualEna(response, 20e9),
  'keysight-pna': virtualPna,
  'rohde-schwarz': virtualRohdeSchwarz,
  'copper-mountain': virtualCopperMountain,
  librevna: virtualLibreVna,
  nanovna: virtualNanoVna,
  'nanovna-v2': (response) => virtualNanoVnaV2(response),
  litevna: (response) => virtualNanoVnaV2(response, false),
} satisfies Record<string, (response: Response) => Device>;

export type AnalyserDriver = keyof typeof ANALYSERS;

/** The counterpart of a VNA driver, connected to `response`. */
export function virtualAnalyser(driver: AnalyserDriver, response: Response): Device {
  return ANALYSERS[driver](response);
}

const flat: Response = (_, frequenciesHz) => cx.toArray(Array.from(frequenciesHz, () => cx.of(0.1)));

/** For a dry run: the counterpart of a BENCH file's VNA or positioner, with a flat response or instant moves. */
export function standInAnalyser(entry: {
  driver: string;
  slot?: number;
  axis?: string;
  zero?: string;
}): Device | undefined {
  const { driver, slot = 2, axis, zero } = entry;
  if (driver === 'rotctld') return virtualRotator(Infinity).device;
  if (driver === 'grbl') return virtualGrbl(Infinity, zero === 'home' ? 0 : undefined, axis).device;
  if (driver === 'emcenter') return virtualEmCenter(Infinity, `${slot}${axis ?? 'A'}`).device;
  return Object.hasOwn(ANALYSERS, driver) ? virtualAnalyser(driver as AnalyserDriver, flat) : undefined;
}
