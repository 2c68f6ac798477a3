import { z } from 'zod';
import { inMs } from '../../keys/connection.js';
import { channels, miniCircuits, settle } from '../part-keys.js';

/** Attenuators alone, with no phase shifters. */
export const keys = z
  .strictObject({ driver: z.literal('mini-circuits'), channels, ...miniCircuits, settle })
  .transform(({ driver, channels, settle, ...units }) => ({
    driver,
    channels,
    settle,
    attenuation: { part: driver, ...units },
  }))
  .transform(inMs);

export type Entry = z.output<typeof keys>;
