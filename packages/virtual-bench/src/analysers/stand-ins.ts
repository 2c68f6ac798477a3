import type { Device } from '../device.js';
import { virtualEna } from '../ena.js';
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
