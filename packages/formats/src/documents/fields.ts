import { number } from '@beambench/quantities';
import { z } from 'zod';

export { angle, attempt, frequency, length, number, quantity, scalar, whole } from '@beambench/quantities';

export function version(newest: number): z.ZodType<number, string | number> {
  const message = `this beambench reads version ${newest}; a later one needs a newer beambench`;
  return number(z.number().int().min(1).max(newest, message));
}
