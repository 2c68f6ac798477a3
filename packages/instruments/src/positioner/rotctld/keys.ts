import { z } from 'zod';
import { motor, motorInMs } from '../motion-keys.js';

export const keys = z.strictObject({ driver: z.literal('rotctld'), ...motor }).transform(motorInMs);

export type Entry = z.output<typeof keys>;
