/** One seeded run of `measure` over bad cables, resumed until it is done. The benchmark runs many, and the tests a few. */
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readArray, readBench, writeBench } from '@beambench/formats';
import { InstrumentError } from '@beambench/instruments';
import { type ArrayDesign, type Random, seededRandom } from '@beambench/kernel';
import { type CutReading, measure, readRun } from '@beambench/procedures';
import { type Fault, faultyLine, serveDevice } from '@beambench/virtual-bench';
import { LOAD, MOST_DEG, type Rig, rigOf, type Station } from './rigs.js';

export const FAULTS: readonly Fault[] = [
  'split',
  'late',
  'dropped',
  'truncated',
  'corrupted',
  'reset',
  'disconnect',
];
const PLAN = { scansDeg: [-10, 15], anglesDeg: [-MOST_DEG, 10, MOST_DEG] };
/** A time-out that a fault is about to use up, and one that should never be reached. */
const TIMEOUT_MS = { short: 150, long: 20_000 };
/** Each fault can spoil its own sitting, and by a late reply the next. */
const MOST_SITTINGS = 8;
/** Above the rounding of a NanoVNA V2's integers. */
const SAME_READING = 1e-8;
/** A ramp's step is 10 ms of slew. */
const MOST_STEP_VOLTS = LOAD.slewVoltsPerSecond / 100 + 1e-9;

export interface Trial {
  /** The faults that struck, each as `station: fault`. */
  readonly struck: readonly string[];
  /** The message of each sitting that failed. */
  readonly errors: readonly string[];
  /** Each promise that was broken. */
  readonly breaches: readonly string[];
}

/** It strikes `station` as the station numbered `clock` gives its reply number `at`. */
interface Strike {
  readonly fault: Fault;
  readonly station: number;
  readonly clock: number;
  readonly at: number;
}

/** The same rig is first run without faults, which gives the right readings and the number of replies on each link. */
export async function faultTrial(seed: number, first?: Fault): Promise<Trial> {
  const random = seededRandom(seed);
  const clean = await runOn(rigOf(seed), [], random);
  const rig = rigOf(seed);
  const strikes = Array.from({ length: 1 + random.below(3) }, (_, i) =>
    drawStrike(rig.stations, clean.replies, random, i === 0 ? first : undefined),
  );
  const { readings, struck, errors, breaches } = await runOn(rig, strikes, random);
  const isHarmless = strikes.every(({ fault }) => fault === 'split');
  return {
    struck,
    errors,
    breaches: [
      ...[...clean.errors, ...clean.breaches].map((problem) => `without faults: ${problem}`),
      ...(isHarmless ? errors.map((error) => `split replies alone gave: ${error}`) : []),
      ...breaches,
      ...wrongReadings(readings, clean.readings),
      ...limitsPassed(rig),
    ],
  };
}

function drawStrike(
  stations: readonly Station[],
  replies: readonly number[],
  random: Random,
  wanted = FAULTS[random.below(FAULTS.length)],
): Strike {
  const station = random.below(stations.length);
  const fault = wanted === 'corrupted' && stations[station].isUnchecked ? 'truncated' : wanted;
  const clock = fault === 'reset' || fault === 'disconnect' ? random.below(stations.length) : station;
  return { fault, station, clock, at: random.below(replies[clock]) };
}

async function runOn(
  rig: Rig,
  strikes: readonly Strike[],
  random: Random,
): Promise<Trial & { readings: CutReading[]; replies: number[] }> {
  const cables = await cablesTo(rig.stations, strikes, random);
  const folder = await mkdtemp(join(tmpdir(), 'beambench-faults-'));
  const [errors, breaches]: string[][] = [[], []];
  try {
    for (let isDone = false; !isDone && breaches.length === 0;) {
      const bench = readBench({
        name: 'bench.yaml',
        content: writeBench({ version: 1, ...rig.roles(cables.reach) }),
      });
      try {
        await measure(designOf(rig), bench, { ...PLAN, folder, resume: errors.length > 0 });
        isDone = true;
      } catch (error) {
        errors.push((error as Error).message);
        if (!(error instanceof InstrumentError)) breaches.push(`an unclear error: ${String(error)}`);
        if (errors.length === MOST_SITTINGS) breaches.push('the run never finished');
      }
      const isWarned = errors.some((message) => message.startsWith('bias may still be live'));
      if (!isWarned && rig.biases.at(-1)?.volts().some(Boolean)) breaches.push('bias was left on, unsaid');
    }
    const readings = (await readRun(folder)).readings as unknown as CutReading[];
    return { readings, errors, breaches, replies: cables.replies, struck: cables.struck };
  } finally {
    await cables.close();
    await rm(folder, { recursive: true });
  }
}

function designOf({ channels }: Rig): ArrayDesign {
  const feed = { kind: 'grouped', order: new Array<number>(channels).fill(2) };
  const file = { version: 1, frequency: '2 GHz', spacing: 0.5, taper: { raisedCosine: 0.5 }, feed };
  return readArray({ name: 'array.json', content: JSON.stringify(file) });
}

interface Cables {
  readonly reach: (station: Station) => { address: string; timeout: string };
  /** So far, for each station. */
  readonly replies: number[];
  readonly struck: string[];
  readonly close: () => Promise<unknown>;
}

async function cablesTo(
  stations: readonly Station[],
  strikes: readonly Strike[],
  random: Random,
): Promise<Cables> {
  const replies = stations.map(() => 0);
  const struck: string[] = [];
  const pending = new Set(strikes);

  function next(clock: number): Fault | undefined {
    const at = replies[clock]++;
    const strike = [...pending].find((due) => due.clock === clock && due.at <= at);
    if (!strike) return undefined;
    const { fault, station } = strike;
    pending.delete(strike);
    struck.push(`${stations[station].name}: ${fault}`);
    if (station === clock) return fault;
    lines[station][fault === 'reset' ? 'reset' : 'disconnect']();
    return undefined;
  }

  const lines = stations.map(({ device, restart }, i) =>
    faultyLine(device, {
      random,
      restart,
      next: () => next(i),
      lateMs: TIMEOUT_MS.short * (0.5 + 1.5 * random.uniform()),
    }),
  );
  const served = await Promise.all(lines.map(({ device }) => serveDevice(device)));
  return {
    reach: (station) => {
      const i = stations.indexOf(station);
      const isDue = [...pending].some((strike) => strike.station === i && strike.fault !== 'split');
      return { address: served[i].address, timeout: `${TIMEOUT_MS[isDue ? 'short' : 'long']} ms` };
    },
    replies,
    struck,
    close: () => Promise.all(served.map(({ close }) => close())),
  };
}

/** None lost, doubled, or taken at another angle or with another beam. */
function wrongReadings(readings: readonly CutReading[], right: readonly CutReading[]): string[] {
  const visits = PLAN.scansDeg.flatMap((scanDeg) => PLAN.anglesDeg.map((deg) => [scanDeg, deg, deg]));
  const visited = readings.map(({ scanDeg, targetDeg, thetaDeg }) => [scanDeg, targetDeg, thetaDeg]);
  if (JSON.stringify(visited) !== JSON.stringify(visits)) return [`it visited ${JSON.stringify(visited)}`];
  return readings.flatMap(({ re, im }, i) =>
    re.every((_, k) => Math.hypot(re[k] - right[i].re[k], im[k] - right[i].im[k]) < SAME_READING)
      ? []
      : [`reading ${i + 1} is wrong`],
  );
}

function limitsPassed({ farthestDeg, biases }: Rig): string[] {
  const passed = farthestDeg() > MOST_DEG + 1e-9 ? [`the table reached ${farthestDeg()}°`] : [];
  for (const { history } of biases) {
    for (const [n, { volts }] of history.entries()) {
      volts.forEach((now, i) => {
        const before = history[Math.max(0, n - 1)].volts[i];
        if (now < 0 || now > LOAD.maxVolts || Math.abs(now - before) > MOST_STEP_VOLTS)
          passed.push(`bias went from ${before} V to ${now} V`);
      });
    }
  }
  return passed;
}
