import { z } from 'zod';
import { bridge, inMs } from '../../keys/connection.js';
import { attenuators, channels, settle, shifters } from '../part-keys.js';

export const keys = z
  .strictObject({
    driver: z.literal('shift-register'),
    ...bridge,
    channels,
    phase: shifters,
    attenuation: attenuators.optional(),
    settle,
  })
  .transform(inMs);

export type Entry = z.output<typeof keys>;
