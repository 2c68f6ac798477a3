import { driverOfParts } from '../of-parts.js';
import type { Entry } from './keys.js';

export const driver = driverOfParts<Entry>({ describe: () => ({ states: { bits: 0, stepDeg: 360 } }) });
