export { connectTextBoard, type TextBoardSettings } from './beamformer/text-board.js';
export { InstrumentError } from './errors.js';
export { openLink } from './link/address.js';
export type { Frame } from './link/frames.js';
export { type AskOptions, type Link, type LinkOptions, streamLink } from './link/link.js';
export type { MotionSettings } from './positioner/motion.js';
export { connectRotctld } from './positioner/rotctld.js';
export type { Beamformer, Instrument, Positioner, SParameter, Vna } from './roles.js';
export { connectKeysightEna, type Stimulus } from './vna/keysight-ena.js';
