/** A channel's guards inside the supply itself. */
export interface Protection {
  readonly maxAmps: number;
  readonly tripVolts: number;
  /** The larger of its limits, without sign. */
  readonly peakVolts: number;
}

export interface SupplyDialect {
  readonly model: string;
  readonly identity: RegExp;
  /** The range of each output, from output 1. */
  readonly outputs: readonly (readonly [leastVolts: number, mostVolts: number])[];
  /** On a serial port. Over a network it is LF. */
  readonly serialLineEnd: string;
  readonly defaultAmps: number;
  /** Before anything else, and after. They must leave the outputs alone. */
  readonly greet?: readonly string[];
  readonly farewell?: readonly string[];
  /** Headers, each of which is also a query. */
  readonly select?: string;
  readonly volts: string;
  readonly output: string;
  /** What to source, for a supply that can also force a current. */
  readonly kind?: string;
  readonly hasOneSwitch?: boolean;
  readonly protect: (protection: Protection) => string[];
  /** Its reply begins with the voltage. */
  readonly measure: string;
}

export const SUPPLIES = {
  'rigol-dp832': {
    model: 'a DP832',
    identity: /DP832/i,
    outputs: [
      [0, 30],
      [0, 30],
      [0, 5],
    ],
    serialLineEnd: '\r\n',
    defaultAmps: 0.01,
    select: ':INST:NSEL',
    volts: ':SOUR:VOLT',
    output: ':OUTP:STAT',
    protect: ({ maxAmps, tripVolts }) => [
      `:SOUR:CURR ${maxAmps}`,
      `:VOLT:PROT:LEV ${tripVolts}`,
      ':VOLT:PROT:STAT ON',
    ],
    measure: ':MEAS:VOLT:DC?',
    farewell: [':SYST:LOC'],
  },
  'keysight-e3631a': {
    model: 'an E3631A',
    identity: /E3631A/i,
    outputs: [
      [0, 6],
      [0, 25],
      [-25, 0],
    ],
    serialLineEnd: '\n',
    defaultAmps: 0.01,
    greet: ['SYST:REM'],
    select: 'INST:NSEL',
    volts: 'VOLT',
    output: 'OUTP',
    hasOneSwitch: true,
    protect: ({ maxAmps }) => [`CURR ${maxAmps}`],
    measure: 'MEAS:VOLT?',
    farewell: ['SYST:LOC'],
  },
  'keithley-2400': {
    model: 'a Keithley 2400',
    identity: /MODEL 2400/i,
    outputs: [[-210, 210]],
    serialLineEnd: '\r',
    defaultAmps: 0.001,
    volts: ':SOUR:VOLT',
    output: 'OUTP',
    kind: ':SOUR:FUNC',
    protect: ({ maxAmps, peakVolts }) => [
      `:SOUR:VOLT:RANG ${peakVolts <= 21 ? 20 : 200}`,
      `:SENS:CURR:PROT ${maxAmps}`,
      ':FORM:ELEM VOLT,CURR,RES,TIME,STAT',
    ],
    measure: ':READ?',
    farewell: [':SYST:LOC'],
  },
} as const satisfies Record<string, SupplyDialect>;
