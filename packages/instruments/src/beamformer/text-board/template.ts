import { InputError } from '@beambench/kernel';

/** `{name}`, or with a format as in printf: `{code:03d}`, `{code:02X}`, `{code:06b}`, `{deg:.2f}`. */
const FIELD = /\{([^{}:]*)(?::([^{}]*))?\}/g;
const FORMAT = /^(?:0(\d{1,2}))?(?:([dxXb])|\.(\d)f)?$/;
const RADIX: Partial<Record<string, number>> = { d: 10, x: 16, X: 16, b: 2 };

export function fieldsOf(template: string): string[] {
  return Array.from(template.matchAll(FIELD), ([, name]) => name);
}

export function fill(template: string, values: Readonly<Partial<Record<string, number>>>): string {
  return template.replace(FIELD, (whole, name: string, format: string | undefined) => {
    const value = Object.hasOwn(values, name) ? values[name] : undefined;
    const parts = FORMAT.exec(format ?? '');
    if (value === undefined) {
      const known = Object.keys(values).map((key) => `{${key}}`);
      throw new InputError(
        `"${template}" uses ${whole}, but it can use only ${known.join(', ') || 'plain text'}`,
      );
    }
    if (!parts)
      throw new InputError(`"${template}" has the format ${whole}; formats are like 03d, 02X, 06b or .2f`);
    const [width, kind, decimals] = [parts.at(1), parts.at(2) ?? '', parts.at(3)];
    const radix = RADIX[kind];
    let text = String(Number(value.toFixed(6)));
    if (radix) text = Math.round(value).toString(radix);
    if (decimals) text = value.toFixed(Number(decimals));
    return (kind === 'X' ? text.toUpperCase() : text).padStart(Number(width ?? 0), '0');
  });
}
