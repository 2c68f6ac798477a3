import { createReadStream } from 'node:fs';
import { basename, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import type { LiveCut } from '@beambench/console/api';
import { readReadings } from '@beambench/formats';
import { isLoaded } from '@beambench/jobs/engine';
import {
  amplitudeToDb,
  type ArrayDesign,
  buildArray,
  dbToAmplitude,
  simulateCut,
  steerBeam,
  steps,
  sum,
} from '@beambench/kernel';
import { type CutReading, readRecord } from '@beambench/procedures';

interface Subject {
  readonly design: ArrayDesign;
  /** The point of the sweep that is nearest the design frequency. */
  readonly point: number;
  readonly frequencyHz: number;
}

/** Follows the log of a run on `array`. The function gives the cut of its last reading, whenever there are new ones. */
export function followCuts(folder: string, array: unknown): () => Promise<LiveCut | undefined> {
  const samples: { scanDeg: number; thetaDeg: number; amplitude: number }[] = [];
  let [start, subject]: [number, Subject?] = [0];
  const design = isLoaded(array) ? (array.value as ArrayDesign) : undefined;

  async function grownCut(): Promise<LiveCut | undefined> {
    if (!design) return undefined;
    const name = join(folder, 'readings.jsonl');
    const content = await buffer(createReadStream(name, { start }));
    const whole = content.subarray(0, content.lastIndexOf('\n') + 1);
    if (whole.length === 0) return undefined;
    subject ??= await subjectOf(folder, design);
    for (const reading of readReadings({ name, content: whole })) {
      if (!('scanDeg' in reading && 'thetaDeg' in reading)) continue;
      const { scanDeg, thetaDeg, re, im } = reading as unknown as CutReading;
      samples.push({ scanDeg, thetaDeg, amplitude: Math.hypot(re[subject.point], im[subject.point]) });
    }
    start += whole.length;
    if (samples.length === 0) return undefined;
    const { scanDeg } = samples[samples.length - 1];
    const ofScan = samples.filter((sample) => sample.scanDeg === scanDeg);
    return { run: basename(folder), ...overlay(subject, scanDeg, ofScan) };
  }
  // The run may not have begun yet. If it cannot, the job says why.
  return () => grownCut().catch(() => undefined);
}

async function subjectOf(folder: string, design: ArrayDesign): Promise<Subject> {
  const { frequenciesHz = [] } = await readRecord(folder);
  const offHz = frequenciesHz.map((hz) => Math.abs(hz - design.frequencyHz));
  const point = offHz.reduce((best, off, i) => (off < offHz[best] ? i : best), 0);
  return { design, point, frequencyHz: frequenciesHz[point] };
}

/** The measured levels are moved to hold the same power as the simulated ones, over the angles read so far. */
function overlay(
  { design, frequencyHz }: Subject,
  scanDeg: number,
  samples: readonly { thetaDeg: number; amplitude: number }[],
): Omit<LiveCut, 'run'> {
  const beam = steerBeam(buildArray(design, frequencyHz), { scanDeg });
  const thetaDeg = samples.map((sample) => sample.thetaDeg);
  const expected = simulateCut(beam, Float64Array.from(thetaDeg)).levelDb;
  const gain = Math.sqrt(
    sum(expected.map((db) => dbToAmplitude(db) ** 2)) / sum(samples.map(({ amplitude }) => amplitude ** 2)),
  );
  const simulated = simulateCut(beam, steps(-90, 90, 0.25));
  return {
    scanDeg,
    thetaDeg,
    levelDb: samples.map(({ amplitude }) => amplitudeToDb(gain * amplitude)),
    simulated: { thetaDeg: [...simulated.thetaDeg], levelDb: [...simulated.levelDb] },
  };
}
