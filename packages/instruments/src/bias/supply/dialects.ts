/** A channel's guards inside the supply itself. */
export interface Protection {
  readonly maxAmps: number;
  readonly tripVolts: number;
  /** The larger of its limits, without sign. */
  readonly peakVolts: number;
}

/** A header, which is also a query, and what it is set to. With no value it is only put back. */
export type Setting = readonly [header: string, value?: string | number];

/** A mode in which the supply would put a voltage where none was asked for. */
export interface Hazard {
  readonly name: string;
  readonly query: string;
  /** The reply while it is on. Default ON or 1. */
  readonly whileOn?: RegExp;
  /** The command that ends it. */
  readonly cure: string;
  /** Those that it bears on. Without them, each output has its own, and is asked while selected. */
  readonly outputs?: readonly number[];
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
  readonly hazards: readonly Hazard[];
  readonly protect: (protection: Protection) => Setting[];
  /** What `measure` relies on. */
  readonly forMeasuring?: readonly Setting[];
  /** Says whether it is in its current limit, for a supply whose `measure` may only repeat the setting. */
  readonly isLimited?: string;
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
    hazards: [
      { name: 'tracking of output 1', query: ':OUTP:TRAC? CH1', cure: ':OUTP:TRAC CH1,OFF', outputs: [1, 2] },
      { name: 'tracking of output 2', query: ':OUTP:TRAC? CH2', cure: ':OUTP:TRAC CH2,OFF', outputs: [1, 2] },
      { name: 'on/off sync', query: ':SYST:ONOFFS?', cure: ':SYST:ONOFFS OFF', outputs: [1, 2] },
      { name: 'the timer', query: ':TIME?', cure: ':TIME OFF' },
      { name: 'the delayer', query: ':DELAY?', cure: ':DELAY OFF' },
    ],
    protect: ({ maxAmps, tripVolts }) => [
      [':SOUR:CURR', maxAmps],
      [':VOLT:PROT:LEV', tripVolts],
      [':VOLT:PROT:STAT', 'ON'],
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
    hazards: [{ name: 'tracking', query: 'OUTP:TRAC?', cure: 'OUTP:TRAC OFF', outputs: [2, 3] }],
    protect: ({ maxAmps }) => [['CURR', maxAmps]],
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
    // Each reading would run the sweep, or switch the output off after it.
    hazards: [
      {
        name: 'a voltage sweep',
        query: ':SOUR:VOLT:MODE?',
        whileOn: /^(SWE|LIST)/i,
        cure: ':SOUR:VOLT:MODE FIX',
      },
      { name: 'auto output-off', query: ':SOUR:CLE:AUTO?', cure: ':SOUR:CLE:AUTO OFF' },
    ],
    protect: ({ maxAmps, peakVolts }) => [
      [':SOUR:VOLT:RANG', peakVolts <= 21 ? 20 : 200],
      [':SENS:CURR:PROT', maxAmps],
    ],
    // A fixed measuring range is a current limit of its own.
    forMeasuring: [
      [':SENS:CURR:RANG:AUTO', 'ON'],
      [':SENS:CURR:RANG'],
      [':TRIG:COUN', 1],
      [':FORM:DATA', 'ASC'],
      [':FORM:ELEM', 'VOLT,CURR,RES,TIME,STAT'],
    ],
    isLimited: ':SENS:CURR:PROT:TRIP?',
    measure: ':READ?',
    farewell: [':SYST:LOC'],
  },
} as const satisfies Record<string, SupplyDialect>;
