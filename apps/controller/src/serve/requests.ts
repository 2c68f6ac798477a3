import type { JobRequest } from '@beambench/console/api';
import { InputError } from '@beambench/kernel';
import { z } from 'zod';

const word = z
  .string()
  .max(200)
  .regex(/^[^\0]*$/);
const array = z.string().max(2 ** 20);
const angle = z.number().min(-90).max(90);
const angles = z.array(angle).min(1).max(200);
const upload = z.strictObject({ name: word.min(1), base64: z.string() });
const calibration = word.optional();

/** Those of `compare` and `diagnose` that say how to read and score the files. None names a file or a bench. */
const FILE_OPTIONS = `
  format columns angle-unit level-unit parameter step frequency label polarisation phi theta
  simulated-format simulated-columns simulated-frequency simulated-label
  floor plot scan-phi rotation reverse-angle band threshold amplitude-only negate-phase pointing seed`
  .trim()
  .split(/\s+/);
const options = z
  .record(z.string(), z.union([word, z.number(), z.literal(true)]))
  .refine((given) => Object.keys(given).every((name) => FILE_OPTIONS.includes(name)), {
    error: `the console takes only --${FILE_OPTIONS.join(', --')}`,
  })
  .optional();

const request = z.discriminatedUnion('command', [
  z.strictObject({
    command: z.literal('search'),
    groups: word,
    sllDb: z.number().optional(),
    array: array.optional(),
  }),
  z.strictObject({ command: z.literal('steer'), array, scanDeg: angle, calibration }),
  z.strictObject({ command: z.literal('calibrate'), array }),
  z.strictObject({
    command: z.literal('measure'),
    array,
    scansDeg: angles,
    angles: word.optional(),
    calibration,
  }),
  z.strictObject({ command: z.literal('tune'), targets: z.array(word).min(1).max(8) }),
  z.strictObject({ command: z.literal('trace'), parameter: z.string().regex(/^S[1-4]{2}$/) }),
  z.strictObject({ command: z.literal('resume'), run: word }),
  z.strictObject({
    command: z.literal('compare'),
    measured: upload,
    simulated: upload,
    scanDeg: angle.optional(),
    options,
  }),
  z.strictObject({
    command: z.literal('diagnose'),
    array: upload,
    cuts: z.array(upload).min(1).max(50),
    scansDeg: angles,
    options,
  }),
]);

export function readRequest(body: unknown): JobRequest {
  const result = request.safeParse(body);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new InputError(`${path.join('.') || 'the request'}: ${message}`);
}
