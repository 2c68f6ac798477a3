import { ANTENNA_SECTIONS } from './antennas.js';
import { interwovenNetworks } from './interwoven-networks.js';
import { oneToFourPrototype, oneToTwoPrototype } from './interwoven-prototypes.js';
import { randomGroups, subArraySize } from './random-groups.js';
import { randomGrid, randomPrototype } from './random-prototype.js';
import type { Section } from './section.js';

/** In the thesis's order. */
export const SECTIONS: readonly ((signal: AbortSignal) => Section | Promise<Section>)[] = [
  ...ANTENNA_SECTIONS,
  randomGroups,
  subArraySize,
  randomPrototype,
  randomGrid,
  interwovenNetworks,
  oneToTwoPrototype,
  oneToFourPrototype,
];
