import { InputError } from '@beambench/kernel';
import { aliasOf, type Field } from './fields.js';

export type Values = Readonly<Record<string, unknown>>;
/** How the caller spells an input. */
export type Spelling = (field: Field) => string;

/** JSON has no `undefined`, and a switch that is off was not given. */
export function isGiven(value: unknown): boolean {
  return value !== undefined && value !== null && value !== false;
}

/** The same values under their keys, whether they came by key, by alias or by flag. */
export function byKey(fields: readonly Field[], values: Values): Values {
  const keyed: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(values)) {
    const field =
      fields.find(({ key }) => key === name) ?? fields.find((one) => [aliasOf(one), one.flag].includes(name));
    if (!field)
      throw new InputError(
        `there is no input "${name}"; there are ${fields.map(({ key }) => key).join(', ')}`,
      );
    if (Object.hasOwn(keyed, field.key)) throw new InputError(`${field.key} is given twice`);
    keyed[field.key] = value;
  }
  return keyed;
}

function isNameless(value: unknown): boolean {
  return value instanceof Object && !('name' in value);
}

/** Checks `given`, with `kept` for what it leaves out, and reads the files that they name. */
export async function checkInput(
  fields: readonly Field[],
  given: Values,
  { kept = {}, spell = ({ key }) => key }: { readonly kept?: Values; readonly spell?: Spelling } = {},
): Promise<Record<string, unknown>> {
  const valueOf = ({ key }: Field): unknown => (isGiven(given[key]) ? given[key] : kept[key]) ?? undefined;

  for (const field of fields.filter(({ key }) => isGiven(given[key]))) {
    const rival = fields.find(({ key }) => field.conflicts?.includes(key) && isGiven(given[key]));
    if (rival) throw new InputError(`${spell(field)} cannot be used with ${spell(rival)}`);
    const lacking = fields.find((other) => field.needs?.includes(other.key) && !isGiven(valueOf(other)));
    if (lacking) throw new InputError(`${spell(field)} needs ${spell(lacking)}`);
  }
  const missing = fields.find((field) => field.isRequired && valueOf(field) === undefined);
  if (missing) throw new InputError(`${spell(missing)} is required: ${missing.help}`);

  const input: Record<string, unknown> = {};
  // Files last, so that a slip in a number is refused at once.
  for (const field of fields.toSorted((a, b) => Number(a.names === 'file') - Number(b.names === 'file'))) {
    const value = valueOf(field);
    const { data, error } = await field.schema.safeParseAsync(value).catch((failure: unknown) => {
      // A path or an upload has a name of its own for the message, and an object has none.
      if (!(failure instanceof InputError) || ![value].flat().some(isNameless)) throw failure;
      throw new InputError(`${spell(field)}: ${failure.message}`, { cause: failure });
    });
    if (error) {
      const problem = field.choices ? `give one of ${field.choices.join(', ')}` : error.issues[0].message;
      throw new InputError(`${spell(field)}: ${problem}`);
    }
    if (data !== undefined) input[field.key] = data;
  }
  return input;
}
