// Readings and checks as the lines of a run's logs.
import type { Reading as Line } from '@beambench/formats';
import type { SParameter } from '@beambench/instruments';
import type { ComplexArray } from '@beambench/kernel';
import type { Reading, State, Sweep } from './plan.js';

const plain = ({ re, im }: ComplexArray): object => ({ re: [...re], im: [...im] });

/** What a reading is filed under. Voltages are not among these, since a plan takes them as they were set. */
function labelsOf({ scanDeg, thetaDeg, codes, ask }: State): Line {
  return { scanDeg, targetDeg: thetaDeg, codes: scanDeg === undefined ? codes : undefined, ask };
}

/** Traces go by name, if the survey chose them. */
export function lineOf({ state, thetaDeg, traces }: Reading, parameters?: readonly SParameter[]): Line {
  const sweep = parameters
    ? { traces: Object.fromEntries(parameters.map((name, i) => [name, plain(traces[i])])) }
    : plain(traces[0]);
  return { ...labelsOf(state), thetaDeg, volts: state.volts, ...sweep };
}

function isNumbers(values: unknown, length: number): values is number[] {
  return Array.isArray(values) && values.length === length && values.every(Number.isFinite);
}

function traceIn(written: unknown, points: number): ComplexArray[] {
  const { re, im } = (written ?? {}) as Line;
  return isNumbers(re, points) && isNumbers(im, points)
    ? [{ re: Float64Array.from(re), im: Float64Array.from(im) }]
    : [];
}

/** The reading in a line, unless that is damaged or is not of this state. */
export function readingIn(
  line: Line,
  state: State,
  points: number,
  parameters?: readonly SParameter[],
): Reading | undefined {
  // A calibration's lines need not give its one angle.
  const given: Line =
    state.scanDeg === undefined ? { targetDeg: state.thetaDeg, thetaDeg: state.thetaDeg, ...line } : line;
  const named = (given.traces ?? {}) as Line;
  const written = parameters?.map((name) => named[name]) ?? [given];
  const traces: Sweep = written.flatMap((trace) => traceIn(trace, points));
  const { thetaDeg, volts } = given as Pick<Reading, 'thetaDeg'> & Pick<State, 'volts'>;
  const isSound =
    Object.entries(labelsOf(state)).every(
      ([key, value]) => JSON.stringify(value) === JSON.stringify(given[key]),
    ) &&
    traces.length === written.length &&
    (state.thetaDeg === undefined || Number.isFinite(thetaDeg)) &&
    (state.volts === undefined || isNumbers(volts, state.volts.length));
  return isSound ? { state: volts ? { ...state, volts } : state, thetaDeg, traces } : undefined;
}

/** Plain JSON of anything that holds traces, and back. */
export function withPlainTraces(value: object): Line {
  return JSON.parse(
    JSON.stringify(value, (_, part: unknown) => (part instanceof Float64Array ? [...part] : part)),
  ) as Line;
}

export function withTypedTraces(line: Line): unknown {
  return JSON.parse(JSON.stringify(line), (key, part: unknown) =>
    key === 're' || key === 'im' ? Float64Array.from(part as number[]) : part,
  );
}
