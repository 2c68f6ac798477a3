import { z } from 'zod';
import { dacs } from './dac/keys.js';
import { requireDistinct } from './load-keys.js';
import { keys as supply } from './supply/keys.js';

export const bias = z.discriminatedUnion('driver', [supply, ...dacs]).superRefine(requireDistinct);
