import { amplitudeToDb, type Complex, cx, degrees, InputError, maximise, wrapDeg } from '@beambench/kernel';
import { type NetworkSweep, scatteringAt } from '@beambench/rf';
import { monotoneCurve } from './monotone-curve.js';

/** Beyond this, a step might as well have gone the other way round the circle. */
const MOST_STEP_DEG = 150;
/** A point that falls back by less than this is noise on a flat part of the curve. */
const MOST_SETBACK_DEG = 5;

export interface PhasePoint {
  readonly volts: number;
  readonly phaseDeg: number;
  readonly gainDb: number;
}

/** A voltage-controlled shifter at one frequency. Voltages rise; phases are unwrapped, and only rise or only fall. */
export interface PhaseTable {
  readonly frequencyHz: number;
  readonly points: readonly PhasePoint[];
}

/** From S21 at each voltage, with phase counted from the lowest. Points that do not advance it are left out. */
export function buildPhaseTable({ variable, steps }: NetworkSweep, frequencyHz: number): PhaseTable {
  if (variable !== 'voltage')
    throw new InputError(`a phase table needs a sweep of voltage, not of ${variable}`);
  const sorted = steps.map((step) => ({ ...step, volts: step.value })).sort((a, b) => a.volts - b.volts);
  const values = sorted.map((one) => transmissionAt(one, frequencyHz));
  let phaseDeg = 0;
  const measured = sorted.map(({ volts }, i): PhasePoint => {
    if (i > 0) {
      if (volts === sorted[i - 1].volts) throw new InputError(`the sweep has ${volts} V twice`);
      const stepDeg = degrees(cx.arg(cx.div(values[i], values[i - 1])));
      if (Math.abs(stepDeg) > MOST_STEP_DEG) {
        throw new InputError(
          `the phase jumps ${stepDeg.toFixed(0)}° from ${sorted[i - 1].volts} V to ${volts} V; measure voltages between them`,
        );
      }
      phaseDeg += stepDeg;
    }
    return { volts, phaseDeg, gainDb: amplitudeToDb(cx.abs(values[i])) };
  });
  const points = advancing(measured, Math.sign(phaseDeg));
  if (points.length < 2)
    throw new InputError('a phase table needs two voltages or more that differ in phase');
  return { frequencyHz, points };
}

function advancing(measured: readonly PhasePoint[], sense: number): PhasePoint[] {
  const points = measured.slice(0, 1);
  for (const point of measured.slice(1)) {
    const last = points[points.length - 1];
    const advanceDeg = sense * (point.phaseDeg - last.phaseDeg);
    if (advanceDeg < -MOST_SETBACK_DEG) {
      throw new InputError(
        `the phase turns back between ${last.volts} V and ${point.volts} V; use only the voltages on one side`,
      );
    }
    if (advanceDeg > 0.001) points.push(point);
  }
  return points;
}

function transmissionAt({ name, network }: NetworkSweep['steps'][number], frequencyHz: number): Complex {
  if (network.ports < 2) throw new InputError(`${name} has one port, and so no S21`);
  const s21 = scatteringAt(network, frequencyHz)[network.ports];
  if (cx.abs(s21) === 0) throw new InputError(`S21 is zero in ${name}`);
  return s21;
}

function curveOf({ points }: PhaseTable): (volts: number) => number {
  return monotoneCurve(
    points.map(({ volts }) => volts),
    points.map(({ phaseDeg }) => phaseDeg),
  );
}

/** Negative if voltage adds delay. */
export function phaseSpanDeg({ points }: PhaseTable): number {
  return points[points.length - 1].phaseDeg - points[0].phaseDeg;
}

export function phaseAtVolts(table: PhaseTable, volts: number): number {
  const [least, most] = [table.points[0].volts, table.points[table.points.length - 1].volts];
  if (!(volts >= least && volts <= most))
    throw new InputError(`the phase table covers ${least} V to ${most} V, not ${volts} V`);
  return curveOf(table)(volts);
}

export interface PhaseSetting {
  readonly volts: number;
  /** What that voltage gives, less what was asked for: 0 unless the phase is out of reach. */
  readonly missDeg: number;
}

/** The lowest voltage that gives `phaseDeg`, in any turn; or else the end of the table that comes nearest. */
export function voltsForPhase(table: PhaseTable, phaseDeg: number): PhaseSetting {
  const { points } = table;
  const spanDeg = phaseSpanDeg(table);
  const advanceDeg = 180 + wrapDeg(Math.sign(spanDeg) * (phaseDeg - points[0].phaseDeg) - 180);
  if (advanceDeg <= Math.abs(spanDeg)) return { volts: inverseOf(table)(advanceDeg), missDeg: 0 };
  const [first, last] = [points[0], points[points.length - 1]].map((end) => ({
    volts: end.volts,
    missDeg: wrapDeg(end.phaseDeg - phaseDeg),
  }));
  return Math.abs(first.missDeg) <= Math.abs(last.missDeg) ? first : last;
}

/** The same curve with rows added until none is more than `mostStepDeg` from the next, so that straight lines do. */
export function densePhaseTable(table: PhaseTable, mostStepDeg: number): PhaseTable {
  const curve = curveOf(table);
  const points = table.points.flatMap((from, i) => {
    const to = table.points.at(i + 1) ?? from;
    const length = Math.max(1, Math.ceil(Math.abs(to.phaseDeg - from.phaseDeg) / mostStepDeg));
    return Array.from({ length }, (_, k) => {
      const volts = from.volts + ((to.volts - from.volts) * k) / length;
      return {
        volts,
        phaseDeg: curve(volts),
        gainDb: from.gainDb + ((to.gainDb - from.gainDb) * k) / length,
      };
    });
  });
  return { ...table, points };
}

/** From the phase gained since the first point to a voltage, which is never outside the table. */
function inverseOf(table: PhaseTable): (advanceDeg: number) => number {
  const { points } = table;
  const curve = curveOf(table);
  const gained = (phaseDeg: number): number => Math.abs(phaseDeg - points[0].phaseDeg);
  return (advanceDeg) => {
    const above = points.findIndex(({ phaseDeg }) => gained(phaseDeg) >= advanceDeg);
    if (above <= 0) return points[above === 0 ? 0 : points.length - 1].volts;
    const nearness = (volts: number): number => -Math.abs(gained(curve(volts)) - advanceDeg);
    return maximise(nearness, points[above - 1].volts, points[above].volts).at;
  };
}
