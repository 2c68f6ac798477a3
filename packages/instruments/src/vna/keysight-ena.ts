import type { ComplexArray } from '@beambench/kernel';
import { InstrumentError, quote } from '../errors.js';
import type { Link } from '../link/link.js';
import type { SParameter, Vna } from './role.js';
import { checkErrorQueue, query, queryDoubles, queryNumber, sendAll } from '../scpi.js';

/** What is left out stays as the analyser has it, and so does its calibration. */
export interface Stimulus {
  readonly startHz?: number;
  readonly stopHz?: number;
  readonly points?: number;
  readonly ifBandwidthHz?: number;
  readonly powerDbm?: number;
}

/** Each is read back, because an analyser takes the nearest value that it can without complaint. */
const SETTINGS: readonly { key: keyof Stimulus; header: string; tolerance: number }[] = [
  { key: 'startHz', header: ':SENS1:FREQ:STAR', tolerance: 1 },
  { key: 'stopHz', header: ':SENS1:FREQ:STOP', tolerance: 1 },
  { key: 'points', header: ':SENS1:SWE:POIN', tolerance: 0 },
  { key: 'ifBandwidthHz', header: ':SENS1:BAND', tolerance: 0.5 },
  { key: 'powerDbm', header: ':SOUR1:POW', tolerance: 0.05 },
];

/** Channel 1 of an Agilent or Keysight ENA (E5071B and its kin). It never sends a preset. */
export async function connectKeysightEna(link: Link, stimulus: Stimulus = {}): Promise<Vna> {
  const identity = await query(link, '*IDN?');
  if (!/^(agilent|keysight)/i.test(identity)) {
    throw new InstrumentError(link.name, `says it is ${quote(identity)}, not an ENA. Check the address.`);
  }
  let prepared: { traces: number; points: number; sweepMs: number } | undefined;
  let handBack: string[] = [];

  async function prepare(parameters: readonly SParameter[]): Promise<Float64Array> {
    if (handBack.length === 0) {
      const wasAveraging = (await queryNumber(link, ':SENS1:AVER:STAT?')) !== 0;
      handBack = [...(wasAveraging ? [':SENS1:AVER:STAT ON'] : []), ':TRIG:SOUR INT', ':INIT1:CONT ON'];
    }
    await sendAll(link, ['*CLS']);
    await setStimulus(link, stimulus);
    await sendAll(link, [
      `:CALC1:PAR:COUN ${parameters.length}`,
      ...parameters.map((parameter, i) => `:CALC1:PAR${i + 1}:DEF ${parameter}`),
      // Averaging would blend each reading with those at earlier angles.
      ':SENS1:AVER:STAT OFF',
      ':FORM:DATA REAL',
      ':FORM:BORD SWAP',
      ':TRIG:SOUR BUS',
      ':INIT1:CONT ON',
    ]);
    await checkErrorQueue(link, 'while being set up');
    const points = await queryNumber(link, ':SENS1:SWE:POIN?');
    prepared = {
      traces: parameters.length,
      points,
      sweepMs: 1000 * (await queryNumber(link, ':SENS1:SWE:TIME?')),
    };
    return queryDoubles(link, ':SENS1:FREQ:DATA?', points);
  }

  async function sweep(signal?: AbortSignal): Promise<ComplexArray[]> {
    if (!prepared) throw new Error('call prepare before sweep');
    // Unlike *TRG, this trigger holds *OPC? back. With a full correction it sweeps from each of up to four ports.
    await sendAll(link, [':TRIG:SING']);
    await queryNumber(link, '*OPC?', { extraMs: 4 * prepared.sweepMs, signal });
    const traces: ComplexArray[] = [];
    for (let trace = 1; trace <= prepared.traces; trace++) {
      await sendAll(link, [`:CALC1:PAR${trace}:SEL`]);
      const pairs = await queryDoubles(link, ':CALC1:DATA:SDAT?', 2 * prepared.points);
      traces.push({ re: pairs.filter((_, i) => i % 2 === 0), im: pairs.filter((_, i) => i % 2 === 1) });
    }
    await checkErrorQueue(link, 'during a sweep');
    return traces;
  }

  return { identity, prepare, sweep, release: () => sendAll(link, handBack) };
}

async function setStimulus(link: Link, stimulus: Stimulus): Promise<void> {
  const wanted = SETTINGS.flatMap((setting) => {
    const value = stimulus[setting.key];
    return value === undefined ? [] : [{ ...setting, value }];
  });
  if (stimulus.startHz !== undefined) await sendAll(link, [':SENS1:SWE:TYPE LIN']);
  await sendAll(
    link,
    wanted.map(({ header, value }) => `${header} ${value}`),
  );
  for (const { header, value, tolerance } of wanted) {
    const actual = await queryNumber(link, `${header}?`);
    if (Math.abs(actual - value) > tolerance) {
      throw new InstrumentError(
        link.name,
        `was sent "${header} ${value}" but took ${actual}. Put a value that it offers in the BENCH file.`,
      );
    }
  }
}
