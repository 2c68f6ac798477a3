export type { MotionSettings } from './motion.js';
export type { Positioner } from './role.js';
export { connectRotctld } from './rotctld.js';
