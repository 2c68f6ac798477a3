import type { Device } from '../device.js';
import { virtualEna } from '../ena.js';
import type { Reach, Response } from './analyser.js';
import { virtualCopperMountain, virtualPna, virtualRohdeSchwarz } from './dialects.js';
import { virtualLibreVna } from './librevna.js';
import { virtualNanoVnaV2 } from './nanovna-v2.js';
import { virtualNanoVna } from './nanovna.js';

export interface AnalyserOptions extends Reach {
  /** Of a LibreVNA's program (1.4.1 to 1.6.5), a NanoVNA (`original` or `dislord`) or a V2 (such as 1.0). Default: the newest. */
  readonly version?: string;
}

const ANALYSERS = {
  'keysight-ena': (response, reach) => virtualEna(response, 20e9, reach),
  'keysight-pna': virtualPna,
  'rohde-schwarz': virtualRohdeSchwarz,
  'copper-mountain': virtualCopperMountain,
  librevna: (response, options) => virtualLibreVna(response, options.version, options),
  nanovna: (response, { version }) => virtualNanoVna(response, version),
  'nanovna-v2': (response, { version }) => virtualNanoVnaV2(response, true, version),
  litevna: (response) => virtualNanoVnaV2(response, false),
} satisfies Record<string, (response: Response, options: AnalyserOptions) => Device>;

export type AnalyserDriver = keyof typeof ANALYSERS;

/** The counterpart of a VNA driver, connected to `response`. */
export function virtualAnalyser(
  driver: AnalyserDriver,
  response: Response,
  options: AnalyserOptions = {},
): Device {
  return ANALYSERS[driver](response, options);
}
