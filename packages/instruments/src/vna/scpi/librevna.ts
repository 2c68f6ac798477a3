import { isDeepStrictEqual } from 'node:util';
import type { ComplexArray } from '@beambench/kernel';
import { InstrumentError, quote } from '../../errors.js';
import type { Link } from '../../link/link.js';
import { askingTwice } from '../../link/twice.js';
import { numbersIn, query, queryNumber, sendAll } from '../../scpi.js';
import { calibrationOver, UNKNOWN } from '../calibration.js';
import { connectProgram, type Program } from './librevna-program.js';
import { loanOf } from './loan.js';
import type { SParameter, Vna, VnaCalibration } from '../role.js';
import { column, headersSet, type LinearSweep, setStimulus, traceIn, type VnaSettings } from '../stimulus.js';

const HEADERS = {
  startHz: 'VNA:FREQ:START',
  stopHz: 'VNA:FREQ:STOP',
  points: 'VNA:ACQ:POINTS',
  ifBandwidthHz: 'VNA:ACQ:IFBW',
  powerDbm: 'VNA:STIM:LVL',
};
const [RUN, STOP, VNA_MODE] = ['VNA:ACQ:RUN', 'VNA:ACQ:STOP', 'DEV:MODE VNA'];
/** Allowed on top of the sweep's own time, for the program to set the device up. */
const START_MS = 5000;

/** A LibreVNA, through the SCPI server in its PC program. Each sweep starts afresh, so its averaging can stay on. */
export async function connectLibreVna(link: Link, settings: VnaSettings = {}): Promise<Vna> {
  const sure = settings.readTwice ? askingTwice(link) : link;
  const program = await connectProgram(link, sure);
  const { commands, canStop } = program;
  const loan = loanOf(link, program.read);
  let found: { sweep: LinearSweep; mode?: string; isStopped: boolean } | undefined;
  let prepared: { parameters: readonly SParameter[]; points: number; mostMs: number } | undefined;
  let frequenciesHz: Float64Array | undefined;
  let calibration = UNKNOWN;
  let isSafe = false;

  /** For each parameter, rows of frequency, real part and imaginary part. */
  async function acquire(signal?: AbortSignal): Promise<Float64Array[]> {
    if (!prepared) throw new Error('call prepare before sweep');
    await program.sweepOnce(prepared.mostMs, signal);
    const tables: Float64Array[] = [];
    for (const parameter of prepared.parameters)
      tables.push(await readTrace(sure, parameter, prepared.points));
    await program.checkStatus('during a sweep');
    return tables;
  }

  async function takeOver(): Promise<NonNullable<typeof found>> {
    const mode = await program.read('DEV:MODE');
    const isStopped = (await program.read(RUN)) === 'FALSE';
    if (isStopped)
      settings.warn?.(`${link.name} was stopped; it sweeps for this job, and is stopped again afterwards`);
    return { sweep: await sweepOf(sure), mode, isStopped };
  }

  async function prepare(parameters: readonly SParameter[]): Promise<Float64Array> {
    for (const parameter of parameters) await checkTrace(link, program, parameter);
    found ??= await takeOver();
    // Version 1.6.1 brought the logarithmic sweep within reach.
    const spacing = settings.startHz === undefined ? [] : ['VNA:SWEEPTYPE'];
    const had = await loan.note([
      'VNA:ACQ:SINGLE',
      'VNA:SWEEP',
      ...spacing,
      ...headersSet(HEADERS, settings),
    ]);
    const linear = had.has('VNA:SWEEPTYPE') ? ['VNA:SWEEPTYPE LIN'] : [];
    await sendAll(commands, [VNA_MODE, 'VNA:SWEEP FREQUENCY', ...linear]);
    await setStimulus({ ...sure, send: (request) => commands.send(request) }, HEADERS, settings);
    await program.checkStatus('while being set up');
    const swept = await sweepOf(sure);
    calibration = await calibrationOf(program, found.sweep, swept);
    const pointMs = 1000 / (await queryNumber(sure, 'VNA:ACQ:IFBW?')) + 0.2;
    const averages = await queryNumber(sure, 'VNA:ACQ:AVG?');
    prepared = { parameters, points: swept.points, mostMs: START_MS + 4 * swept.points * pointMs * averages };
    const [table] = await acquire();
    frequenciesHz = column(table, 0, 3);
    return frequenciesHz.slice();
  }

  async function sweep(signal?: AbortSignal): Promise<ComplexArray[]> {
    const tables = await acquire(signal);
    if (!isDeepStrictEqual(column(tables[0], 0, 3), frequenciesHz)) {
      throw new InstrumentError(
        link.name,
        'now sweeps other frequencies. Leave its program alone during a job.',
      );
    }
    return tables.map((table) => traceIn(table, 1, 3));
  }

  /** Leaving the signal generator's mode switches that off too. */
  async function makeSafe(): Promise<void> {
    isSafe = true;
    await sendAll(link, [VNA_MODE, STOP]);
    if ((await program.read(RUN)) !== 'FALSE')
      throw new InstrumentError(link.name, 'did not stop its sweep. Stop it by hand.');
  }

  async function release(): Promise<void> {
    if (!found) return;
    const { mode = 'VNA', isStopped } = found;
    found = undefined;
    // SINGLE FALSE leaves a stopped sweep stopped, and SINGLE TRUE would start one.
    const undo = loan.handBack().filter((command) => command !== 'VNA:ACQ:SINGLE TRUE');
    const running = canStop ? [isSafe || isStopped ? STOP : RUN] : [];
    await sendAll(link, [...undo, ...running, ...(isSafe || mode === 'VNA' ? [] : [`DEV:MODE ${mode}`])]);
  }

  const { identity } = program;
  return { identity, calibration: () => calibration, prepare, sweep, ...(canStop && { makeSafe }), release };
}

async function sweepOf(link: Link): Promise<LinearSweep> {
  const startHz = await queryNumber(link, `${HEADERS.startHz}?`);
  const stopHz = await queryNumber(link, `${HEADERS.stopHz}?`);
  return { startHz, stopHz, points: await queryNumber(link, `${HEADERS.points}?`) };
}

async function calibrationOf(
  program: Program,
  found: LinearSweep,
  swept: LinearSweep,
): Promise<VnaCalibration> {
  // Only version 1.4 lacks the first, and only there does the second mean this.
  const kind = await program.read(program.canStop ? 'VNA:CAL:ACTIVE' : 'VNA:CAL:TYPE');
  if (kind === undefined) return UNKNOWN;
  return /^None/i.test(kind) ? { state: 'off' } : calibrationOver(found, swept);
}

/** A trace's name is only a label, and a paused trace keeps its old points. */
async function checkTrace(link: Link, program: Program, name: SParameter): Promise<void> {
  const fault = (problem: string): InstrumentError =>
    new InstrumentError(link.name, `${problem}. Put that right in its program.`);
  const names = (await program.ask('VNA:TRAC:LIST?'))?.toUpperCase().split(',');
  if (names?.includes(name) === false) throw fault(`has no trace named ${name}`);
  const parameter = (await program.ask(`VNA:TRAC:PARAM? ${name}`)) ?? name;
  if (parameter !== name) throw fault(`measures ${quote(parameter)} in the trace named ${name}`);
  if ((await program.ask(`VNA:TRAC:PAUSED? ${name}`)) === 'TRUE') throw fault(`has the trace ${name} paused`);
}

async function readTrace(link: Link, parameter: SParameter, points: number): Promise<Float64Array> {
  const reply = await query(link, `VNA:TRAC:DATA? ${parameter}`);
  const values = numbersIn(reply.replace(/[[\]]/g, '').split(','));
  if (values.length === 3 * points && values.every(Number.isFinite)) return values;
  throw new InstrumentError(
    link.name,
    `gave ${quote(reply)} for ${parameter}, not ${points} points. Check that its program has a trace of that name.`,
  );
}
