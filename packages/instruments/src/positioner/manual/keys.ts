import { z } from 'zod';
import { turntable } from '../motion-keys.js';

export const keys = z
  .strictObject({ driver: z.literal('manual'), ...turntable })
  .transform(({ settle, ...rest }) => ({ ...rest, settleMs: settle }));

export type Entry = z.output<typeof keys>;
