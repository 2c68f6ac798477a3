// How each family of SCPI analyser says the same things, on channel 1. None of it is a preset.
import type { SParameter } from '../role.js';

export interface Dialect {
  /** For messages, with its article. */
  readonly noun: string;
  readonly identity: RegExp;
  readonly bandwidth: string;
  /** Numbered traces are taken over. Named ones are added, and defining a name twice is an error. */
  readonly traces: 'numbered' | { readonly list: string; readonly define: (parameter: SParameter) => string };
  /** Whether data come as little-endian doubles, or else as text. */
  readonly isBinary: boolean;
  /** Sets that format, and stops the free-running sweep. Each is a setting that can be read and handed back. */
  readonly arm: readonly string[];
  /** The same, on models that have them: these make one trigger take one whole sweep of channel 1. */
  readonly wholeSweep: readonly string[];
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
}

/** Where traces have names, ours go beside the user's. */
export const traceName = (parameter: SParameter): string => `beambench_${parameter}`;

export const DIALECTS = {
  'keysight-ena': {
    noun: 'an ENA',
    identity: /^(agilent|keysight)[^,]*,\s*E50[67]/i,
    bandwidth: ':SENS1:BAND',
    traces: 'numbered',
    isBinary: true,
    arm: [':FORM:DATA REAL', ':FORM:BORD SWAP', ':TRIG:SOUR BUS', ':INIT1:CONT ON'],
    wholeSweep: [':TRIG:SCOP ALL', ':TRIG:POIN OFF'],
    sweepTime: ':SENS1:SWE:TIME?',
    frequencies: ':SENS1:FREQ:DATA?',
    trigger: ':TRIG:SING',
    read: (_, trace) => ({ select: `:CALC1:PAR${trace}:SEL`, data: ':CALC1:DATA:SDAT?' }),
  },
  'keysight-pna': {
    noun: 'a PNA',
    identity: /^(agilent|keysight)[^,]*,\s*(N52|E83|E508|[MP]\d{4})/i,
    bandwidth: ':SENS1:BWID',
    traces: {
      list: ':CALC1:PAR:CAT:EXT?',
      define: (parameter) => `:CALC1:PAR:EXT '${traceName(parameter)}',${parameter}`,
    },
    isBinary: true,
    arm: [':FORM REAL,64', ':FORM:BORD SWAP', ':TRIG:SOUR IMM', ':SENS1:SWE:MODE HOLD'],
    wholeSweep: [':SENS1:SWE:TRIG:MODE CHAN'],
    sweepTime: ':SENS1:SWE:TIME?',
    frequencies: ':SENS1:X?',
    trigger: ':SENS1:SWE:MODE SING',
    read: (parameter) => ({ select: `:CALC1:PAR:SEL '${traceName(parameter)}'`, data: ':CALC1:DATA? SDATA' }),
  },
  'rohde-schwarz': {
    noun: 'a Rohde & Schwarz analyser',
    identity: /^rohde[^,]*,\s*Z[NV]/i,
    bandwidth: ':SENS1:BWID',
    traces: {
      list: ':CALC1:PAR:CAT?',
      define: (parameter) => `:CALC1:PAR:SDEF '${traceName(parameter)}','${parameter}'`,
    },
    isBinary: true,
    arm: [':FORM REAL,64', ':FORM:BORD SWAP', ':INIT1:CONT OFF'],
    wholeSweep: [':TRIG1:SOUR IMM', ':SENS1:SWE:COUN 1'],
    sweepTime: ':SENS1:SWE:TIME?',
    frequencies: ':CALC1:DATA:STIM?',
    trigger: ':INIT1:IMM',
    read: (parameter) => ({ select: `:CALC1:PAR:SEL '${traceName(parameter)}'`, data: ':CALC1:DATA? SDAT' }),
  },
  'copper-mountain': {
    noun: 'a Copper Mountain analyser',
    identity: /^(cmt|copper|planar)/i,
    bandwidth: ':SENS1:BWID',
    traces: 'numbered',
    isBinary: false,
    arm: [':FORM:DATA ASC', ':TRIG:SOUR BUS', ':INIT1:CONT ON'],
    wholeSweep: [':TRIG:SCOP ALL', ':TRIG:POIN OFF'],
    frequencies: ':SENS1:FREQ:DATA?',
    trigger: ':TRIG:SEQ:SING',
    // Its formatted data would have the trace's smoothing and electrical delay in them.
    read: (_, trace) => ({ data: `:CALC1:TRAC${trace}:DATA:SDAT?` }),
  },
} as const satisfies Record<string, Dialect>;

export type DialectName = keyof typeof DIALECTS;
