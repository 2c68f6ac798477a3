// The setting that a folder's file names carry, as in V10.5.s2p, triag-0.3-pF.s2p or az_-30deg.s2p.
import { degrees, InputError } from '@beambench/kernel';

export type SweepVariable = 'voltage' | 'capacitance' | 'angle';

/** A number in a name, and the text on each side of it. */
interface Slot {
  readonly before: string;
  readonly size: number;
  readonly after: string;
}

const UNITS: readonly (readonly [unit: RegExp, SweepVariable, convert: (value: number) => number])[] = [
  [/^[ _-]?mv(?![a-z])/, 'voltage', (millivolts) => millivolts / 1000],
  [/^[ _-]?(v|volts?)(?![a-z\d])/, 'voltage', (volts) => volts],
  [/^[ _-]?ff(?![a-z])/, 'capacitance', (femtofarads) => femtofarads / 1000],
  [/^[ _-]?pf(?![a-z])/, 'capacitance', (picofarads) => picofarads],
  [/^[ _-]?nf(?![a-z])/, 'capacitance', (nanofarads) => nanofarads * 1000],
  [/^[ _-]?(deg(rees?)?|°)(?![a-z])/, 'angle', (angle) => angle],
  [/^[ _-]?rad(?![a-z])/, 'angle', degrees],
];
const VOLTAGE_WORD =
  /(?<![a-z])(v|vb|vt|bias|vbias|vtune|volts?|voltage)[ _=+-]{0,3}(m|n|neg|minus|p|pos|plus)?$/;
const ANGLE_WORD =
  /(?<![a-z])(az|azimuth|el|elevation|theta|phi|ang|angle|pan|deg)[ _=+-]{0,3}(m|n|neg|minus|p|pos|plus)?$/;

/** 1_5V may be 1.5 V, or the first file's 5 V. */
const SPLIT_BY_UNDERSCORE = /(^|[\\/ _=-])(\d\d?_\d+[ _-]?(v|pf)(?![a-z])|v\d\d?_\d+\.)[^\\/]*$/i;

/** The number that differs between the names. `variable` says what it is, where the names do not. */
export function valuesInNames(
  names: readonly string[],
  variable?: SweepVariable,
): { variable: string; values: number[] } {
  const unclear = names.find((name) => SPLIT_BY_UNDERSCORE.test(name));
  if (unclear !== undefined)
    throw new InputError(`the _ in ${unclear} may be a decimal mark; name the files like 1.5V, or run1_5V`);
  const slots = names.map(slotsOf);
  const odd = slots.findIndex(({ length }) => length === 0 || length !== slots[0].length);
  if (odd >= 0) {
    const unlike = slots[odd].length === 0 ? 'has no number in its name' : `is not named like ${names[0]}`;
    throw new InputError(`${names[odd]} ${unlike}; keep only one sweep's files in the folder`);
  }
  const varying = slots[0]
    .map((_, place) => meaningOf(slots.map((ofName) => ofName[place])))
    .filter(({ values }) => names.length === 1 || values.some((value) => value !== values[0]));
  const named = varying.filter((one) => (variable ? one.variable === variable : one.variable !== undefined));
  const candidates = named.length > 0 ? named : varying;
  if (candidates.length !== 1) {
    const count = candidates.length === 0 ? 'no number differs' : 'more than one number differs';
    throw new InputError(
      `${count} between names such as ${names[0]}; name the files like 10deg, 2.5V or 0.3pF`,
    );
  }
  const [{ values, variable: stated }] = candidates;
  if (stated && variable && stated !== variable)
    throw new InputError(`names such as ${names[0]} give a ${stated}, not a ${variable}`);
  return { variable: stated ?? variable ?? 'value', values };
}

function slotsOf(path: string): Slot[] {
  const stem = path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1).toLowerCase();
  const parts = stem
    .replace(/\.[a-z][a-z\d]*(\.gz)?$/, '')
    // .5V is 0.5 V, and 3V3 is 3.3 V.
    .replace(/(?<=^|[ _=+-])\.(?=\d)/g, '0.')
    .replace(/(?<![a-z\d.,])(\d+)v(\d+)(?![.,p]?\d)/g, '$1.$2v')
    .split(/(\d+(?:[.,p]\d+)?)/);
  return parts.flatMap((part, i) =>
    i % 2 === 0
      ? []
      : [{ before: parts[i - 1], size: Number(part.replace(/[,p]/, '.')), after: parts[i + 1] }],
  );
}

/**
 * From the text before each number. What all names share is no sign, as in scan0 and scan-10, or ant-1 and ant-2,
 * unless it is set apart, as in ant_-1 and ant_-2.
 */
function negativesIn(befores: readonly string[]): boolean[] {
  let shared = befores[0];
  while (!befores.every((before) => before.startsWith(shared))) shared = shared.slice(0, -1);
  const marks = befores.map((before) => /(-|−|minus|neg|m|n)$/.test(before.slice(shared.length)));
  if (marks.includes(true) && marks.includes(false)) return marks;
  const isSetApart = befores.every((before) => /(^|[ _=-])(-|−|minus|neg)$/.test(before));
  return befores.map(() => isSetApart);
}

/** Of the same place in every name. */
function meaningOf(slots: readonly Slot[]): { variable?: SweepVariable; values: number[] } {
  const isNegative = negativesIn(slots.map(({ before }) => before));
  const signed = slots.map(({ size }, i) => (isNegative[i] ? 0 - size : size));

  const units = slots.map(({ after }) => UNITS.find(([unit]) => unit.test(after)));
  if (units.every((unit) => unit !== undefined) && units.every((unit) => unit[1] === units[0][1]))
    return { variable: units[0][1], values: signed.map((value, i) => units[i][2](value)) };
  if (slots.every(({ before }) => VOLTAGE_WORD.test(before))) return { variable: 'voltage', values: signed };
  const isDegrees = signed.some((value) => Math.abs(value) > 2 * Math.PI);
  if (isDegrees && slots.every(({ before }) => ANGLE_WORD.test(before)))
    return { variable: 'angle', values: signed };
  return { values: signed };
}
