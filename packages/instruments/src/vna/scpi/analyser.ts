import type { ComplexArray } from '@beambench/kernel';
import { InstrumentError, quote } from '../../errors.js';
import type { Link } from '../../link/link.js';
import { askingTwice } from '../../link/twice.js';
import {
  checkErrorQueue,
  query,
  queryDoubles,
  queryIfOffered,
  queryList,
  queryNumber,
  sendAll,
} from '../../scpi.js';
import { calibrationOver, showSpan, UNKNOWN } from '../calibration.js';
import { type Dialect, type DialectName, DIALECTS, traceName } from './dialects.js';
import { headerOf, loanOf } from './loan.js';
import type { SParameter, Vna, VnaCalibration } from '../role.js';
import { headersSet, type LinearSweep, setStimulus, traceIn, type VnaSettings } from '../stimulus.js';

/** A fully corrected reading takes a sweep from each port. */
const MOST_PORTS = 4;

const HEADERS = {
  startHz: ':SENS1:FREQ:STAR',
  stopHz: ':SENS1:FREQ:STOP',
  points: ':SENS1:SWE:POIN',
  powerDbm: ':SOUR1:POW',
};
const [OUTPUT, CORRECTION, SWEEP_TYPE] = [':OUTP', ':SENS1:CORR:STAT', ':SENS1:SWE:TYPE'];

interface Prepared {
  readonly parameters: readonly SParameter[];
  readonly points: number;
  readonly sweepMs: number;
  readonly span: string;
  readonly hasOutputSwitch: boolean;
}

const isOff = (value: string | undefined): boolean => /^(\+?0|OFF)$/i.test(value ?? '');

/** Channel 1 of an analyser that speaks SCPI. It never sends a preset, and hands back all that it changes. */
export async function connectScpiVna(
  link: Link,
  name: DialectName,
  settings: VnaSettings = {},
): Promise<Vna> {
  const dialect: Dialect = DIALECTS[name];
  const sure = settings.readTwice ? askingTwice(link) : link;
  const queryValues = dialect.isBinary ? queryDoubles : queryList;
  const identity = await identify(sure, dialect);
  const read = (header: string): Promise<string | undefined> => queryIfOffered(link, sure, `${header}?`);
  const loan = loanOf(link, read);
  let found: { sweep: LinearSweep; correction?: string } | undefined;
  let prepared: Prepared | undefined;
  let calibration = UNKNOWN;
  /** Sent before and after the loan is handed back. */
  const closing = { first: [] as string[], removeTraces: [] as string[], last: [] as string[] };

  async function setUp(commands: readonly string[]): Promise<void> {
    await sendAll(link, commands);
    await checkErrorQueue(link, 'while being set up');
  }

  async function change(commands: readonly string[], whereOffered: readonly string[] = []): Promise<void> {
    const offered = await loan.note([...whereOffered, ...commands].map(headerOf));
    await setUp([...whereOffered.filter((command) => offered.has(headerOf(command))), ...commands]);
  }

  async function setSweep(): Promise<void> {
    const headers = { ...HEADERS, ifBandwidthHz: dialect.bandwidth };
    if (settings.startHz === undefined) checkSweepType(link, await read(SWEEP_TYPE));
    else await change([`${SWEEP_TYPE} LIN`]);
    await loan.note(headersSet(headers, settings));
    await setStimulus(sure, headers, settings);
    await checkErrorQueue(link, 'while its sweep was set');
  }

  async function defineTraces(parameters: readonly SParameter[]): Promise<void> {
    const { traces } = dialect;
    if (traces === 'numbered') {
      await change([`:CALC1:PAR:COUN ${parameters.length}`]);
      await change(parameters.map((parameter, i) => `:CALC1:PAR${i + 1}:DEF ${parameter}`));
      return;
    }
    const remove = (trace: string): string => `:CALC1:PAR:DEL '${trace}'`;
    const leftOver = (await query(sure, traces.list)).match(/beambench_S\d\d/gi) ?? [];
    if (leftOver.length > 0) await setUp(leftOver.map(remove));
    if (closing.removeTraces.length === 0) await loan.note([':CALC1:PAR:SEL']);
    closing.removeTraces = parameters.map(traceName).map(remove);
    await setUp(parameters.map(traces.define));
  }

  /** Gives whether the output can be asked about. */
  async function switchOn(): Promise<boolean> {
    const output = await read(OUTPUT);
    if (isOff(output)) {
      settings.warn?.(
        `${link.name} had its RF output off; it is on for this job, and goes off again afterwards`,
      );
      closing.first = [`${OUTPUT} OFF`];
      await setUp([`${OUTPUT} ON`]);
    }
    return output !== undefined;
  }

  async function calibrationOf(
    before: NonNullable<typeof found>,
    swept: LinearSweep,
  ): Promise<VnaCalibration> {
    if (before.correction === undefined) return UNKNOWN;
    if (isOff(before.correction)) return { state: 'off' };
    if (!isOff(await read(CORRECTION))) return calibrationOver(before.sweep, swept);
    closing.last = [`${CORRECTION} ON`];
    return { state: 'off', detail: `the analyser switched it off on leaving ${showSpan(before.sweep)}` };
  }

  async function prepare(parameters: readonly SParameter[]): Promise<Float64Array> {
    await sendAll(link, ['*CLS']);
    found ??= { sweep: await sweepOf(sure), correction: await read(CORRECTION) };
    await setSweep();
    await defineTraces(parameters);
    // Averaging would blend each reading with those at earlier angles.
    await change([':SENS1:AVER:STAT OFF', ...dialect.arm], dialect.wholeSweep);
    // Only now are the power and the frequencies the ones that were asked for.
    const hasOutputSwitch = await switchOn();
    const swept = await sweepOf(sure);
    const { points } = swept;
    calibration = await calibrationOf(found, swept);
    const sweepMs = await sweepMsOf(sure, dialect, points);
    prepared = { parameters, points, sweepMs, span: showSpan(swept), hasOutputSwitch };
    return queryValues(sure, dialect.frequencies, points);
  }

  async function sweep(signal?: AbortSignal): Promise<ComplexArray[]> {
    if (!prepared) throw new Error('call prepare before sweep');
    await sendAll(link, [dialect.trigger]);
    await queryNumber(link, '*OPC?', { extraMs: MOST_PORTS * prepared.sweepMs, signal });
    const traces: ComplexArray[] = [];
    for (const [i, parameter] of prepared.parameters.entries()) {
      const { select, data } = dialect.read(parameter, i + 1);
      if (select) await sendAll(link, [select]);
      traces.push(traceIn(await queryValues(sure, data, 2 * prepared.points)));
    }
    await checkErrorQueue(link, 'during a sweep');
    await checkUntouched(sure, prepared);
    return traces;
  }

  async function makeSafe(): Promise<void> {
    await sendAll(link, [`${OUTPUT} OFF`]);
    if (!isOff(await query(sure, `${OUTPUT}?`)))
      throw new InstrumentError(link.name, 'did not switch its RF output off. Switch it off by hand.');
  }

  function release(): Promise<void> {
    const { first, removeTraces, last } = closing;
    return sendAll(link, [
      ...first.splice(0),
      ...removeTraces.splice(0),
      ...loan.handBack(),
      ...last.splice(0),
    ]);
  }

  return { identity, calibration: () => calibration, prepare, sweep, makeSafe, release };
}

/** In a power or time sweep, what it lists as frequencies are dBm or seconds. */
function checkSweepType(link: Link, type = 'LIN'): void {
  if (/^(LIN|LOG|SEG)/i.test(type)) return;
  throw new InstrumentError(
    link.name,
    `has the sweep type ${quote(type)}, which is not over frequency. Change that, or give start and stop in the BENCH file.`,
  );
}

/** Its front panel stays live, an overload can trip its source, and a trace shows neither. */
async function checkUntouched(link: Link, prepared: Prepared): Promise<void> {
  const span = showSpan(await spanOf(link));
  if (span !== prepared.span) {
    throw new InstrumentError(
      link.name,
      `now sweeps ${span}, not ${prepared.span}. Leave its front panel alone during a job.`,
    );
  }
  if (prepared.hasOutputSwitch && isOff(await query(link, `${OUTPUT}?`))) {
    throw new InstrumentError(
      link.name,
      'has had its RF output go off, so it reads only noise. Look for an overload at its ports.',
    );
  }
}

async function spanOf(link: Link): Promise<Pick<LinearSweep, 'startHz' | 'stopHz'>> {
  const startHz = await queryNumber(link, `${HEADERS.startHz}?`);
  return { startHz, stopHz: await queryNumber(link, `${HEADERS.stopHz}?`) };
}

async function sweepOf(link: Link): Promise<LinearSweep> {
  return { ...(await spanOf(link)), points: await queryNumber(link, `${HEADERS.points}?`) };
}

async function identify(link: Link, dialect: Dialect): Promise<string> {
  const identity = await query(link, '*IDN?');
  if (dialect.identity.test(identity)) return identity;
  const fitting = Object.entries(DIALECTS).find(([, other]) => other.identity.test(identity));
  throw new InstrumentError(
    link.name,
    `says it is ${quote(identity)}, not ${dialect.noun}. ${fitting ? `Use the driver ${fitting[0]}.` : 'Check the address.'}`,
  );
}

async function sweepMsOf(link: Link, dialect: Dialect, points: number): Promise<number> {
  if (dialect.sweepTime) return 1000 * (await queryNumber(link, dialect.sweepTime));
  // Each point takes a little over one period of the IF bandwidth, and the synthesiser's settling.
  return points * (1500 / (await queryNumber(link, `${dialect.bandwidth}?`)) + 0.25);
}
