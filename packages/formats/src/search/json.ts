import type { z } from 'zod';
import { decodeText, errorAt, type Source } from '../text.js';

const MOST_BYTES = 64 * 2 ** 20;

/** For files that only beambench writes, and that can be too large for the YAML parser. `what` names the kind. */
export function readJson<Value>(source: Source, what: string, schema: z.ZodType<Value>): Value {
  const text = decodeText(source, MOST_BYTES);
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw errorAt(source, undefined, `this is not ${what}: it is not JSON, or has been cut short`);
  }
  const result = schema.safeParse(json);
  if (result.success) return result.data;
  const { issues } = result.error;
  if (issues.some(({ path }) => path.length === 0 || path[0] === 'kind'))
    throw errorAt(source, undefined, `this is not ${what}`);
  throw errorAt(source, undefined, `${issues[0].path.join('.')}: ${issues[0].message}`);
}
