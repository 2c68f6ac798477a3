// What is said of each input beyond its type, for the doors to make flags, routes and pages from.
import { z } from 'zod';
import type { Shape } from './job.js';

export interface Traits {
  /** Stands for the value in help, such as `DEG`. */
  readonly value?: string;
  /** Without its dashes. By default the key less its unit: `maxPointingDeg` is `--max-pointing`. */
  readonly flag?: string;
  /** On the command line it goes by its place, under the name in `value`. */
  readonly isArgument?: boolean;
  /** Its flag may be given again, or its argument takes all the remaining words. */
  readonly isRepeated?: boolean;
  /** Its flag may stand alone, and then gives `true`. */
  readonly isValueOptional?: boolean;
  /** A heading in help. */
  readonly group?: string;
  /** Keys that may not be given with it, and keys that must be. */
  readonly conflicts?: readonly string[];
  readonly needs?: readonly string[];
  /**
   * What it names outside the job, which a request over HTTP may not choose freely: a `file` or folder to read, an
   * `output` to write, a `run` folder to make, one to `resume`, the `bench` to drive, a bench of which only the `board`
   * is described, or anything else that is `local` to the caller, such as an address.
   */
  readonly names?: 'file' | 'output' | 'run' | 'resume' | 'bench' | 'board' | 'local';
  /** For a file: the key under which another job's result holds one, and the words that stand for shipped ones. */
  readonly resultKey?: string;
  readonly builtIn?: readonly string[];
}

export interface Field extends Traits {
  readonly key: string;
  readonly flag: string;
  readonly help: string;
  readonly schema: z.ZodType;
  readonly isRequired: boolean;
  /** It takes no value. */
  readonly isSwitch: boolean;
  readonly choices?: readonly string[];
  readonly byDefault?: unknown;
}

const UNIT = /(?<=.)(Deg|Dbi?|Dbm|Hz|Ohm|Mm|M|Ms|Pf)$/;

const known = new WeakMap<z.core.$ZodType, Traits & { readonly help?: string }>();

/** A copy of `schema` that has these traits, as has whatever is built on it. */
export function withTraits<Schema extends z.ZodType>(
  schema: Schema,
  traits: Traits & { readonly help?: string },
): Schema {
  const copy = schema.clone();
  known.set(copy, traits);
  return copy;
}

export function option<Schema extends z.ZodType>(schema: Schema, help: string, traits?: Traits): Schema {
  return withTraits(schema, { ...traits, help });
}

export function argument<Schema extends z.ZodType>(name: string, schema: Schema, help: string): Schema {
  return withTraits(schema, { value: name, isArgument: true, help });
}

/** The same inputs, under a heading. */
export function group<S extends Record<string, z.ZodType>>(heading: string, shape: S): S {
  const entries = Object.entries(shape).map(([key, schema]) => [key, withTraits(schema, { group: heading })]);
  return Object.fromEntries(entries) as S;
}

/** From the innermost schema to this one. */
function layersOf(schema: z.core.$ZodType): z.core.$ZodType[] {
  const { innerType, in: piped } = schema._zod.def as Partial<Record<'innerType' | 'in', z.core.$ZodType>>;
  const inner = schema._zod.parent ?? innerType ?? piped;
  return [...(inner ? layersOf(inner) : []), schema];
}

export function traitsOf(schema: z.core.$ZodType): Traits & { readonly help?: string } {
  return layersOf(schema).reduce((traits, layer) => ({ ...traits, ...known.get(layer) }), {});
}

/** The flag that a key has unless it names another, for a message. */
export function flagOf(key: string): string {
  return key.replace(UNIT, '').replace(/[A-Z]/g, '-$&').toLowerCase();
}

export function fieldsOf(shape: Shape): Field[] {
  return Object.entries(shape).map(([key, schema]) => {
    const layers = layersOf(schema);
    const [core] = layers;
    const choices = core instanceof z.ZodEnum ? core.options.map(String) : undefined;
    const fallback = layers.findLast((one) => one instanceof z.ZodDefault || one instanceof z.ZodPrefault);
    return {
      key,
      flag: flagOf(key),
      help: '',
      value: choices ? 'KIND' : 'TEXT',
      ...traitsOf(schema),
      schema: schema as z.ZodType,
      isRequired: !fallback && !layers.some((one) => one instanceof z.ZodOptional),
      isSwitch: core instanceof z.ZodBoolean,
      choices,
      byDefault: fallback?.def.defaultValue,
    };
  });
}

/** As the command line spells it. */
export function spelt({ isArgument, value = '', flag }: Field): string {
  return isArgument ? value : `--${flag}`;
}

/** The name that an input also goes by, and has in a run's record: its flag, such as `powerOnly` or `scan`. */
export function aliasOf({ key, flag, isArgument }: Field): string {
  return isArgument ? key : flag.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
}
