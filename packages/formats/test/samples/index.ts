import { NETWORK_SAMPLES } from './networks.js';
import { MSI, PATTERN_SAMPLES } from './patterns.js';

/** Every sample, as [name, content]. */
export const SAMPLES = [
  ...Object.entries(PATTERN_SAMPLES).map(([name, { content }]) => [name, content]),
  ...Object.entries(NETWORK_SAMPLES),
  ['panel.msi', MSI],
];
