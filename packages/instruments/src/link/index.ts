export { openLink } from './address.js';
export type { Frame } from './frames.js';
export { type AskOptions, type Link, type LinkOptions, streamLink } from './link.js';
