import { isDeepStrictEqual } from 'node:util';
import type { ComplexArray } from '@beambench/kernel';
import { InstrumentError, quote } from '../errors.js';
import type { Link } from '../link/link.js';
import { askingTwice } from '../link/twice.js';
import { numbersIn, query, queryNumber, sendAll } from '../scpi.js';
import { wait } from '../wait.js';
import type { SParameter, Vna } from './role.js';
import { column, setStimulus, traceIn, type VnaSettings } from './stimulus.js';

const HEADERS = {
  startHz: 'VNA:FREQ:START',
  stopHz: 'VNA:FREQ:STOP',
  points: 'VNA:ACQ:POINTS',
  ifBandwidthHz: 'VNA:ACQ:IFBW',
  powerDbm: 'VNA:STIM:LVL',
};
/** The bits of `*ESR?` for a command that was not understood, or not carried out. */
const FAILURE_BITS = 32 | 16;
const POLL_MS = 2;
/** Allowed on top of the sweep's own time, for the program to set the device up. */
const START_MS = 5000;
/** Version 1.4 can go on saying "finished", of the sweep before, for 400 ms (as reported to jankae/LibreVNA). */
const STALE_MS = 600;

/** A LibreVNA, through the SCPI server in its PC program. Each sweep starts afresh, so its averaging can stay on. */
export async function connectLibreVna(link: Link, settings: VnaSettings = {}): Promise<Vna> {
  const sure = settings.readTwice ? askingTwice(link) : link;
  const identity = await identify(sure);
  let prepared: { parameters: readonly SParameter[]; points: number; mostMs: number } | undefined;
  let frequenciesHz: Float64Array | undefined;
  let hasTakenOver = false;

  async function checkStatus(during: string): Promise<void> {
    if ((await queryNumber(link, '*ESR?')) & FAILURE_BITS) {
      throw new InstrumentError(link.name, `refused a command ${during}. Is the device still plugged in?`);
    }
  }

  /** For each parameter, rows of frequency, real part and imaginary part. */
  async function acquire(signal?: AbortSignal): Promise<Float64Array[]> {
    if (!prepared) throw new Error('call prepare before sweep');
    await sendAll(link, ['VNA:ACQ:SINGLE TRUE']);
    await finished(link, prepared.mostMs, signal);
    const tables: Float64Array[] = [];
    for (const parameter of prepared.parameters)
      tables.push(await readTrace(sure, parameter, prepared.points));
    await checkStatus('during a sweep');
    return tables;
  }

  async function prepare(parameters: readonly SParameter[]): Promise<Float64Array> {
    // Reading the status clears whatever an earlier program left there.
    await query(link, '*ESR?');
    hasTakenOver = true;
    await sendAll(link, ['DEV:MODE VNA', 'VNA:SWEEP FREQUENCY']);
    await setStimulus(sure, HEADERS, settings);
    await checkStatus('while being set up');
    const points = await queryNumber(sure, 'VNA:ACQ:POINTS?');
    const pointMs = 1000 / (await queryNumber(sure, 'VNA:ACQ:IFBW?')) + 0.2;
    const averages = await queryNumber(sure, 'VNA:ACQ:AVG?');
    prepared = { parameters, points, mostMs: START_MS + 4 * points * pointMs * averages };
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

  return {
    identity,
    prepare,
    sweep,
    release: () => sendAll(link, hasTakenOver ? ['VNA:ACQ:SINGLE FALSE'] : []),
  };
}

async function identify(link: Link): Promise<string> {
  let identity = await query(link, '*IDN?');
  if (!identity.startsWith('LibreVNA')) {
    throw new InstrumentError(link.name, `says it is ${quote(identity)}, not a LibreVNA. Check the address.`);
  }
  if (identity.includes('Not connected')) {
    await sendAll(link, ['DEV:CONN']);
    identity = await query(link, '*IDN?');
  }
  if (identity.includes('Not connected')) {
    throw new InstrumentError(link.name, 'has its program running, but no device. Check the USB cable.');
  }
  return identity;
}

async function finished(link: Link, mostMs: number, signal?: AbortSignal): Promise<void> {
  const startMs = performance.now();
  for (let hasBegun = false; ;) {
    const waitedMs = performance.now() - startMs;
    const answer = await query(link, 'VNA:ACQ:FIN?', { signal });
    if (answer === 'TRUE' && (hasBegun || waitedMs > STALE_MS)) return;
    hasBegun ||= answer === 'FALSE';
    if (waitedMs > mostMs) {
      throw new InstrumentError(
        link.name,
        `did not finish a sweep within ${Math.round(mostMs / 1000)} s. Is the device still plugged in?`,
      );
    }
    await wait(POLL_MS, signal);
  }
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
