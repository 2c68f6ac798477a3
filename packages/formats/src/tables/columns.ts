// What a column's name says that it holds, whichever program wrote it.
import type { Pattern, Quantity } from '@beambench/kernel';
import type { TableUnits } from '../contents.js';
import { hertzPer, numeral } from '../numerals.js';

export type Polarisation = NonNullable<Pattern['components']>[number]['polarisation'];
export type Axis = 'theta' | 'phi' | 'azimuth' | 'elevation' | 'angle';
export type Part = 'level' | 'phase' | 're' | 'im';

/** A value that holds for a whole column, as in HFSS's `Freq='28GHz'`. */
export interface Setting {
  readonly name: string;
  readonly value: number;
  readonly unit: string;
  readonly text: string;
}

export interface Column extends TableUnits {
  readonly index: number;
  readonly name: string;
  /** Undefined if the name is not understood; `other` if it is, and is of no use. */
  readonly role?: Axis | Part | 'frequency' | 'other';
  /** A level that names none is the total. */
  readonly polarisation?: Polarisation;
  readonly quantity?: Quantity;
  readonly hertzPerUnit?: number;
  /** To add for units such as dBd and mV. */
  readonly offsetDb: number;
  /** The solver's empty brackets: linear, in the way of the quantity. */
  readonly isLinear: boolean;
  /** Counts down from the reference, if its values are positive. */
  readonly isLoss: boolean;
  /** The element in `re07`. */
  readonly element?: string;
  /** The two ports of an S-parameter, as named. */
  readonly term?: readonly [to: string, from: string];
  readonly settings: readonly Setting[];
}

type Words<Meaning> = readonly (readonly [Meaning, string])[];

/** The name for a column of no use. */
export const SKIP = 'skip';

const PARTS: Words<Part | 'other'> = [
  ['other', `${SKIP} ratio axial efficiency low high std stdev error index delay vswr time`],
  ['re', 're real'],
  ['im', 'im imag imaginary'],
  ['phase', 'phase cang arg'],
];
const AXES: Words<Axis> = [
  ['theta', 'theta θ'],
  ['phi', 'phi φ ϕ'],
  ['azimuth', 'azimuth azimut azim az pan'],
  ['elevation', 'elevation elev el tilt'],
  ['angle', 'angle ang winkel deg degree degrees rad radians °'],
];
const POLARISATIONS: Words<Polarisation> = [
  ['theta', 'theta θ'],
  ['phi', 'phi φ ϕ'],
  ['horizontal', 'horizontal horiz hpol l3x'],
  ['vertical', 'vertical verti vpol l3y'],
  ['left', 'left lhcp lhc'],
  ['right', 'right rhcp rhc'],
  ['cross', 'cross xpol cx'],
  ['co', 'co copol'],
];
const QUANTITIES: Words<Quantity> = [
  ['level', 'normalize normalized normalised norm relative'],
  ['realized-gain', 'realized realised grlz'],
  ['directivity', 'directivity dir'],
  ['gain', 'gain'],
  ['field', 'rfield'],
];
const DECIBELS = 'db dbi dbd dbic dbm dbw dbv dbmv dbuv dbµv dbμv dbmw dbc logmag log';
const LEVELS = `${DECIBELS} level pegel amp amplitude mag magnitude abs lin linear power snr rssi signal e field total`;
const FREQUENCIES = 'frequency frequenz freq hz khz mhz ghz thz';

const VOCABULARY = new RegExp(
  [PARTS, AXES, POLARISATIONS, QUANTITIES]
    .flatMap((table) => table.map(([, words]) => words))
    .concat(LEVELS, FREQUENCIES, 'pol')
    .flatMap((words) => words.split(' '))
    .sort((a, b) => b.length - a.length)
    .concat('\\d+')
    .join('|'),
  'g',
);
const SETTING = /([\p{L}$][\p{L}\w$]*)\s*=\s*(?:'([^']*)'|([+-]?[\d.]+ ?[a-z°]*))/giu;
const TERM =
  /(?<![a-z])(?:st?[([]\s*([^,()]+?)\s*,\s*([^,()\]]+?)\s*[)\]]|s(\d+)(?:\(\d+\))?[,_](\d+)|s(\d)(\d)(?!\d))/;
const LOSS = /^\s*((path|return|insertion|relative)[ _]?)?(loss|attenuation|dämpfung)[\W_]*(db\W*)?$/;

/** Words run together, as in RealizedGainTheta, are parted if all the parts are known. */
function wordsIn(text: string): Set<string> {
  const words = text
    .replace(/(?<=^|\()re(?=theta|phi|total|[lr]hcp|l3[xy])/, 'rfield ')
    .replace(/^abs\(v\s*\)/, 'rfield')
    .replace(/x-pol/, 'xpol')
    .split(/[^\p{L}\d°]+/u);
  return new Set(
    words.flatMap((word) => {
      const parts = word.match(VOCABULARY) ?? [];
      return parts.join('') === word ? parts : [word];
    }),
  );
}

function settingsIn(name: string): Setting[] {
  return Array.from(name.matchAll(SETTING), (match) => {
    const text = (match.at(2) ?? match[3]).trim();
    const [, digits = '', unit = ''] = /^([+-]?[\d.,]+(?:e[+-]?\d+)?)\s*(.*)$/i.exec(text) ?? [];
    return { name: match[1], value: numeral(digits) ?? NaN, unit: unit.toLowerCase(), text };
  });
}

export function columnOf(name: string, index: number): Column {
  const text = name.replace(SETTING, '').toLowerCase().trim();
  const term = TERM.exec(text)?.slice(1).filter(Boolean);
  const words = wordsIn(text.replace(TERM, ' '));
  const has = (list: string): boolean => list.split(' ').some((word) => words.has(word));
  const find = <Meaning>(table: Words<Meaning>): Meaning | undefined =>
    table.find(([, list]) => has(list))?.[0];

  const [axis, polarisation, quantity] = [find(AXES), find(POLARISATIONS), find(QUANTITIES)];
  const isPhase =
    (term !== undefined && axis === 'angle') || /^ang(_deg|_rad)?\(\w*(theta|phi|cp|l3)/.test(text);
  const isLevel = has(LEVELS) || (quantity ?? term ?? (axis ? undefined : polarisation)) !== undefined;
  const linear = /[[(:_]\s*([mkuµ]?)([vw])(?:\/m2?)?\s*(?:[\])]|$)/.exec(text);
  const isField = linear?.[2] === 'v' || /volt|:field$/.test(text);
  const isPower = linear?.[2] === 'w' || /watt|:power$/.test(text);
  const prefixPower = has(DECIBELS) ? 0 : ({ m: -3, k: 3, u: -6, µ: -6 }[linear?.[1] ?? ''] ?? 0);
  return {
    index,
    name,
    role:
      find(PARTS) ??
      (isPhase ? 'phase' : isLevel ? 'level' : (axis ?? (has(FREQUENCIES) ? 'frequency' : undefined))),
    polarisation,
    quantity: quantity ?? (term ? 'transmission' : undefined),
    angleUnit: has('deg degree degrees °') ? 'deg' : has('rad radians') ? 'rad' : undefined,
    levelUnit: has(DECIBELS) ? 'db' : isField ? 'field' : isPower ? 'power' : undefined,
    hertzPerUnit: [...words].map(hertzPer).find(Boolean),
    offsetDb: words.has('dbd') ? 2.15 : prefixPower * (isField ? 20 : 10),
    isLinear: has('lin linear') || /\[\s*\]/.test(text),
    isLoss: LOSS.test(text.replace(TERM, ' ')),
    element: term ? undefined : /^(?:re|im)\D*?0*(\d+)$/.exec(text)?.[1],
    term: term && [term[0], term[1]],
    settings: settingsIn(name),
  };
}

export function isAxis({ role }: Column): boolean {
  return AXES.some(([axis]) => axis === role);
}

export function isPart(column: Column): column is Column & { readonly role: Part } {
  return ['level', 'phase', 're', 'im'].includes(column.role ?? '');
}
