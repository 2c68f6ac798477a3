/** One seeded run of a bench job over bad cables, resumed if it gives up. The benchmark runs many, and the tests a few. */
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Reading, readBench, writeBench } from '@beambench/formats';
import { InstrumentError } from '@beambench/instruments';
import { type Random, seededRandom } from '@beambench/kernel';
import { type BenchAccess, readRun } from '@beambench/procedures';
import { type Fault, faultyLine, serveDevice } from '@beambench/virtual-bench';
import { type FaultJob, JOBS } from './jobs.js';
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
/** A time-out that a fault is about to use up, and one that should never be reached. */
const TIMEOUT_MS = { short: 150, long: 20_000 };
/** Each fault can spoil its own sitting, and by a late reply the next. */
const MOST_SITTINGS = 8;
/** Above the rounding of a NanoVNA V2's integers. */
const SAME_READING = 1e-8;
/** A ramp's step is 10 ms of slew. */
const MOST_STEP_VOLTS = LOAD.slewVoltsPerSecond / 100 + 1e-9;

export interface Trial {
  readonly job: string;
  /** The faults that struck, each as `station: fault`. */
  readonly struck: readonly string[];
  /** How often it connected again by itself. */
  readonly reconnections: number;
  /** The message of each sitting that failed, and so needed a person. */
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
  const [name, job] = Object.entries(JOBS)[seed % Object.keys(JOBS).length];
  const clean = await runOn(job, rigOf(seed, job.underTest), [], random);
  const rig = rigOf(seed, job.underTest);
  const strikes = Array.from({ length: 1 + random.below(3) }, (_, i) =>
    drawStrike(rig.stations, clean.replies, random, i === 0 ? first : undefined),
  );
  const { readings, leftVolts, struck, reconnections, errors, breaches } = await runOn(
    job,
    rig,
    strikes,
    random,
  );
  const isHarmless = strikes.every(({ fault }) => fault === 'split');
  return {
    job: name,
    struck,
    reconnections,
    errors,
    breaches: [
      ...[...clean.errors, ...clean.breaches].map((problem) => `without faults: ${problem}`),
      ...(isHarmless ? errors.map((error) => `split replies alone gave: ${error}`) : []),
      ...breaches,
      ...wrongReadings(readings, clean.readings),
      ...(isSame(leftVolts, clean.leftVolts) ? [] : [`it left ${leftVolts.join(', ')} V`]),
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
  job: FaultJob,
  rig: Rig,
  strikes: readonly Strike[],
  random: Random,
): Promise<Omit<Trial, 'job'> & { readings: Reading[]; leftVolts: number[]; replies: number[] }> {
  const cables = await cablesTo(rig.stations, strikes, random);
  const folder = await mkdtemp(join(tmpdir(), 'beambench-faults-'));
  const [errors, breaches, warnings]: string[][] = [[], [], []];
  const volts = (): number[] => rig.biases.at(-1)?.volts() ?? [];
  /** The supplies that had been on the load, and the true voltages, after each call to the bias source. */
  const looks: { lives: number; volts: number[] }[] = [];
  const access: BenchAccess = {
    watch: ({ kind }) => kind === 'volts' && looks.push({ lives: rig.biases.length, volts: volts() }),
    warn: (text: string) => void warnings.push(text),
    prompt: (ask) => Promise.resolve(ask).then(rig.fit),
  };
  try {
    for (let isDone = false; !isDone && breaches.length === 0;) {
      const bench = readBench({
        name: 'bench.yaml',
        content: writeBench({ version: 1, ...rig.roles(cables.reach) }),
      });
      try {
        await job.run({ ...bench, access }, { folder, resume: errors.length > 0, isDurable: false }, rig);
        isDone = true;
      } catch (error) {
        errors.push((error as Error).message);
        if (!(error instanceof InstrumentError)) breaches.push(`an unclear error: ${String(error)}`);
        if (errors.length === MOST_SITTINGS) breaches.push('the run never finished');
        const isWarned = errors.some((message) => message.startsWith('bias may still be live'));
        if (!isWarned && volts().some(Boolean)) breaches.push('bias was left on, unsaid');
      }
    }
    const { readings } = await readRun(folder);
    const reconnections = warnings.filter((warning) => warning.includes('Connecting again')).length;
    // No job can see a restart that comes after its last check, while the bench is being handed back.
    const checked = looks.at(-2);
    const isRestartedSince = job === JOBS.tune && checked !== undefined && checked.lives < rig.biases.length;
    return {
      readings,
      leftVolts: isRestartedSince ? checked.volts : volts(),
      reconnections,
      errors,
      breaches,
      replies: cables.replies,
      struck: cables.struck,
    };
  } finally {
    await cables.close();
    await rm(folder, { recursive: true });
  }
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

function isSame(a: unknown, b: unknown): boolean {
  if (typeof a === 'number' && typeof b === 'number') return Math.abs(a - b) < SAME_READING;
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return a === b;
  return Object.keys({ ...a, ...b }).every((key) => isSame(Reflect.get(a, key), Reflect.get(b, key)));
}

/** None lost, doubled, or taken in another state than it is filed under. */
function wrongReadings(readings: readonly Reading[], right: readonly Reading[]): string[] {
  if (readings.length !== right.length) return [`it has ${readings.length} readings, not ${right.length}`];
  return readings.flatMap((reading, i) => (isSame(reading, right[i]) ? [] : `reading ${i + 1} is wrong`));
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
