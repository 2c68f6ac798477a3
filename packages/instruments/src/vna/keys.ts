import { z } from 'zod';
import { keys as nanoVna } from './nanovna/keys.js';
import { keys as nanoVnaV2 } from './nanovna-v2/keys.js';
import { keys as scpi } from './scpi/keys.js';

export const vna = z.discriminatedUnion('driver', [scpi, nanoVna, nanoVnaV2]);
