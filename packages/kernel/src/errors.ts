/** The caller's input is wrong. The message names the cause and, where there is one, the remedy. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

/** Also refuses NaN. */
export function requireWithin(what: string, value: number, least: number, most: number): void {
  if (!(value >= least && value <= most)) {
    throw new InputError(`${what} must be from ${least} to ${most}, not ${value}`);
  }
}

export function requireCount(what: string, value: number, least: number, most: number): void {
  if (!Number.isInteger(value)) throw new InputError(`${what} must be a whole number, not ${value}`);
  requireWithin(what, value, least, most);
}
