// How each family of SCPI analyser says the same things, on channel 1. None of it is a preset.
import type { SParameter } from './role.js';

export interface Dialect {
  /** For messages, with its article. */
  readonly noun: string;
  readonly identity: RegExp;
  readonly bandwidth: string;
  /** Lists the named traces, and deletes one, where defining a name twice is an error. */
  readonly catalogue?: { readonly list: string; readonly remove: (name: string) => string };
  readonly define: (parameters: readonly SParameter[]) => string[];
  /** Whether data come as little-endian doubles, or else as text. */
  readonly isBinary: boolean;
  /** Sets that format, and stops the free-running sweep. */
  readonly arm: readonly string[];
  /** In seconds. Without it, the time is estimated from the IF bandwidth. */
  readonly sweepTime?: string;
  readonly frequencies: string;
  /** Starts one sweep, in a way that holds `*OPC?` back until it ends. */
  readonly trigger: string;
  /** Traces count from 1. */
  readonly read: (
    parameter: SParameter,
    trace: number,
  ) => { readonly select?: string; readonly data: string };
  readonly handBack: readonly string[];
}

/** Where traces have names, ours go beside the user's. */
export const traceName = (parameter: SParameter): string => `beambench_${parameter}`;

export const DIALECTS = {
  'keysight-ena': {
    noun: 'an ENA',
    identity: /^(agilent|keysight)[^,]*,\s*E50[67]/i,
    bandwidth: ':SENS1:BAND',
    define: (parameters) => [
      `:CALC1:PAR:COUN ${parameters.length}`,
      ...parameters.map((parameter, i) => `:CALC1:PAR${i + 1}:DEF ${parameter}`),
    ],
    isBinary: true,
    arm: [':FORM:DATA REAL', ':FORM:BORD SWAP', ':TRIG:SOUR BUS', ':INIT1:CONT ON'],
    sweepTime: ':SENS1:SWE:TIME?',
    frequencies: ':SENS1:FREQ:DATA?',
    trigger: ':TRIG:SING',
    read: (_, trace) => ({ select: `:CALC1:PAR${trace}:SEL`, data: ':CALC1:DATA:SDAT?' }),
    handBack: [':TRIG:SOUR INT', ':INIT1:CONT ON'],
  },
  'keysight-pna': {
    noun: 'a PNA',
    identity: /^(agilent|keysight)[^,]*,\s*(N52|E83|E508|[MP]\d{4})/i,
    bandwidth: ':SENS1:BWID',
    catalogue: { list: ':CALC1:PAR:CAT:EXT?', remove: (name) => `:CALC1:PAR:DEL '${name}'` },
    define: (parameters) =>
      parameters.map((parameter) => `:CALC1:PAR:EXT '${traceName(parameter)}',${parameter}`),
    isBinary: true,
    arm: [':FORM REAL,64', ':FORM:BORD SWAP', ':TRIG:SOUR IMM', ':SENS1:SWE:MODE HOLD'],
    sweepTime: ':SENS1:SWE:TIME?',
    frequencies: ':SENS1:X?',
    trigger: ':SENS1:SWE:MODE SING',
    read: (parameter) => ({ select: `:CALC1:PAR:SEL '${traceName(parameter)}'`, data: ':CALC1:DATA? SDATA' }),
    handBack: [':SENS1:SWE:MODE CONT'],
  },
  'rohde-schwarz': {
    noun: 'a Rohde & Schwarz analyser',
    identity: /^rohde[^,]*,\s*Z[NV]/i,
    bandwidth: ':SENS1:BWID',
    catalogue: { list: ':CALC1:PAR:CAT?', remove: (name) => `:CALC1:PAR:DEL '${name}'` },
    define: (parameters) =>
      parameters.map((parameter) => `:CALC1:PAR:SDEF '${traceName(parameter)}','${parameter}'`),
    isBinary: true,
    arm: [':FORM REAL,64', ':FORM:BORD SWAP', ':INIT1:CONT OFF'],
    sweepTime: ':SENS1:SWE:TIME?',
    frequencies: ':CALC1:DATA:STIM?',
    trigger: ':INIT1:IMM',
    read: (parameter) => ({ select: `:CALC1:PAR:SEL '${traceName(parameter)}'`, data: ':CALC1:DATA? SDAT' }),
    handBack: [':INIT1:CONT ON'],
  },
  'copper-mountain': {
    noun: 'a Copper Mountain analyser',
    identity: /^(cmt|copper|planar)/i,
    bandwidth: ':SENS1:BWID',
    // In the polar format, a trace's formatted data are its real and imaginary parts.
    define: (parameters) => [
      `:CALC1:PAR:COUN ${parameters.length}`,
      ...parameters.flatMap((parameter, i) => [
        `:CALC1:PAR${i + 1}:DEF ${parameter}`,
        `:CALC1:TRAC${i + 1}:FORM POL`,
      ]),
    ],
    isBinary: false,
    arm: [':FORM:DATA ASC', ':TRIG:SOUR BUS', ':INIT1:CONT ON'],
    frequencies: ':SENS1:FREQ:DATA?',
    trigger: ':TRIG:SEQ:SING',
    read: (_, trace) => ({ data: `:CALC1:TRAC${trace}:DATA:FDAT?` }),
    handBack: [':TRIG:SOUR INT', ':INIT1:CONT ON'],
  },
} as const satisfies Record<string, Dialect>;

export type DialectName = keyof typeof DIALECTS;
