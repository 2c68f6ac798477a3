import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { type Bench, readBench, writeBench } from '@beambench/formats';
import { isVirtualAntenna, startNamedBench } from '@beambench/jobs/bench';
import { readSource } from '@beambench/jobs/engine';
import { Refusal } from './guard.js';

const [VIRTUAL_ARRAY, VIRTUAL_ANTENNA] = ['array', 'dual-feed'];

/** The one bench that a console drives. No request can name another. */
export interface ConsoleBench {
  readonly name: string;
  readonly isVirtual: boolean;
  readonly roles: Pick<Bench, 'beamformer' | 'bias' | 'vna' | 'positioner'>;
  /** The `bench` of jobs on an array, and the BENCH file of all others. */
  readonly forArrays: string;
  readonly forOthers: string;
  /** `virtual:NAME`, if that file reaches a virtual antenna. */
  readonly antenna?: string;
  /** That file as it was at the start, so that no edit to it can lead Stop away from live bias. */
  readonly atStart: Bench;
  readonly close: () => Promise<void>;
}

export async function openBench(name = `virtual:${VIRTUAL_ARRAY}`): Promise<ConsoleBench> {
  const virtual = /^virtual:(.*)/.exec(name)?.[1];
  if (virtual === undefined) {
    const path = resolve(name);
    const atStart = readBench(readSource(path));
    const close = (): Promise<void> => Promise.resolve();
    return { name, isVirtual: false, roles: atStart, forArrays: path, forOthers: path, atStart, close };
  }
  return isVirtualAntenna(virtual)
    ? virtualBench(name, VIRTUAL_ARRAY, virtual)
    : virtualBench(name, virtual, VIRTUAL_ANTENNA);
}

/** A job reads the file itself. It must find the instruments and limits that the page shows and Stop will use. */
export function checkUnchanged({ name, forOthers, atStart }: ConsoleBench): void {
  if (!isDeepStrictEqual(readBench(readSource(forOthers)).written, atStart.written))
    throw new Refusal(409, `${name} has changed. Start beambench serve again to use it; Stop still works.`);
}

/** An array and a tunable antenna side by side. Each job builds its own array; the antenna stays, and holds its bias. */
async function virtualBench(name: string, arrayName: string, antennaName: string): Promise<ConsoleBench> {
  const array = await startNamedBench(arrayName, {});
  await array.close();
  const antenna = await startNamedBench(antennaName, { underTest: 'antenna' });
  const folder = await mkdtemp(join(tmpdir(), 'beambench-'));
  const forOthers = join(folder, 'bench.yaml');
  await writeFile(forOthers, writeBench(antenna.benchFile));
  const atStart = readBench(readSource(forOthers));
  return {
    name,
    isVirtual: true,
    roles: { ...readBench({ name, content: writeBench(array.benchFile) }), bias: atStart.bias },
    forArrays: `virtual:${arrayName}`,
    forOthers,
    antenna: `virtual:${antennaName}`,
    atStart,
    close: async () => {
      await antenna.close();
      await rm(folder, { recursive: true, force: true });
    },
  };
}
