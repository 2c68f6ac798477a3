import type { ComplexArray } from '@beambench/kernel';
import { InstrumentError, quote } from '../errors.js';
import type { Link } from '../link/link.js';
import { askingTwice } from '../link/twice.js';
import { checkErrorQueue, query, queryDoubles, queryList, queryNumber, sendAll } from '../scpi.js';
import { type Dialect, type DialectName, DIALECTS, traceName } from './dialects.js';
import type { SParameter, Vna } from './role.js';
import { setStimulus, traceIn, type VnaSettings } from './stimulus.js';

/** A fully corrected reading takes a sweep from each port. */
const MOST_PORTS = 4;

const HEADERS = {
  startHz: ':SENS1:FREQ:STAR',
  stopHz: ':SENS1:FREQ:STOP',
  points: ':SENS1:SWE:POIN',
  powerDbm: ':SOUR1:POW',
};

interface Prepared {
  readonly parameters: readonly SParameter[];
  readonly points: number;
  readonly sweepMs: number;
  readonly span: string;
}

/** Channel 1 of an analyser that speaks SCPI. It never sends a preset. */
export async function connectScpiVna(
  link: Link,
  name: DialectName,
  settings: VnaSettings = {},
): Promise<Vna> {
  const dialect: Dialect = DIALECTS[name];
  const sure = settings.readTwice ? askingTwice(link) : link;
  const queryValues = dialect.isBinary ? queryDoubles : queryList;
  const identity = await identify(sure, dialect);
  let prepared: Prepared | undefined;
  let handBack: string[] | undefined;
  let removeTraces: string[] = [];

  async function prepare(parameters: readonly SParameter[]): Promise<Float64Array> {
    if (!handBack) {
      const wasAveraging = (await queryNumber(sure, ':SENS1:AVER:STAT?')) !== 0;
      handBack = [...(wasAveraging ? [':SENS1:AVER:STAT ON'] : []), ...dialect.handBack];
    }
    await sendAll(link, ['*CLS', ...(settings.startHz === undefined ? [] : [':SENS1:SWE:TYPE LIN'])]);
    await setStimulus(sure, { ...HEADERS, ifBandwidthHz: dialect.bandwidth }, settings);
    const { catalogue } = dialect;
    if (catalogue) {
      const leftOver = (await query(sure, catalogue.list)).match(/beambench_S\d\d/gi) ?? [];
      await sendAll(link, leftOver.map(catalogue.remove));
      removeTraces = parameters.map(traceName).map(catalogue.remove);
    }
    // Averaging would blend each reading with those at earlier angles.
    await sendAll(link, [...dialect.define(parameters), ':SENS1:AVER:STAT OFF', ...dialect.arm]);
    await checkErrorQueue(link, 'while being set up');
    const points = await queryNumber(sure, ':SENS1:SWE:POIN?');
    prepared = {
      parameters,
      points,
      sweepMs: await sweepMsOf(sure, dialect, points),
      span: await spanOf(sure),
    };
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
    // Its front panel stays live, and a trace does not say which frequencies it is for.
    const span = await spanOf(sure);
    if (span !== prepared.span) {
      throw new InstrumentError(
        link.name,
        `now sweeps ${span}, not ${prepared.span}. Leave its front panel alone during a job.`,
      );
    }
    return traces;
  }

  return { identity, prepare, sweep, release: () => sendAll(link, [...removeTraces, ...(handBack ?? [])]) };
}

async function spanOf(link: Link): Promise<string> {
  const startHz = await queryNumber(link, `${HEADERS.startHz}?`);
  const stopHz = await queryNumber(link, `${HEADERS.stopHz}?`);
  return `${startHz / 1e6} MHz to ${stopHz / 1e6} MHz`;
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
