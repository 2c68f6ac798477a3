import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { type Bench, readBench, writeBench } from '@beambench/formats';
import { withAnyBench } from '../commands/instruments/virtual-benches.js';
import { isVirtualAntenna, startNamedAntenna } from '../commands/tuning/inputs.js';
import { readSource } from '../files.js';
import { virtualName } from '../options.js';
import { Refusal } from './guard.js';

const [VIRTUAL_ARRAY, VIRTUAL_ANTENNA] = ['array', 'dual-feed'];

export interface BenchSource {
  readonly name: string;
  readonly content: string;
}

/** The one bench that a console drives. No request can name another. */
export interface ConsoleBench {
  readonly name: string;
  readonly isVirtual: boolean;
  readonly roles: Pick<Bench, 'beamformer' | 'bias' | 'vna' | 'positioner'>;
  /** The `--bench` of jobs on an array. */
  readonly forArrays: string;
  /** The BENCH file of all other jobs, as it was at the start: no edit to it can lead Stop away from live bias. */
  readonly source: BenchSource;
  readonly close: () => Promise<void>;
}

export async function openBench(name = `virtual:${VIRTUAL_ARRAY}`): Promise<ConsoleBench> {
  const virtual = virtualName(name);
  if (virtual === undefined) {
    const roles = readBench(await readSource(name));
    const source = { name: resolve(name), content: writeBench(roles.written as object) };
    return { name, isVirtual: false, roles, forArrays: source.name, source, close: () => Promise.resolve() };
  }
  return isVirtualAntenna(virtual)
    ? virtualBench(name, `virtual:${VIRTUAL_ARRAY}`, virtual)
    : virtualBench(name, name, VIRTUAL_ANTENNA);
}

/** A job reads the file itself. It must find the instruments and limits that the page shows and Stop will use. */
export async function checkUnchanged({ name, source }: ConsoleBench): Promise<void> {
  const [now, atStart] = [readBench(await readSource(source.name)), readBench(source)];
  if (!isDeepStrictEqual(now.written, atStart.written))
    throw new Refusal(409, `${name} has changed. Start beambench serve again to use it; Stop still works.`);
}

/** An array and a tunable antenna side by side. Each job builds its own array; the antenna stays, and holds its bias. */
async function virtualBench(name: string, forArrays: string, antennaName: string): Promise<ConsoleBench> {
  const arrayRoles = await withAnyBench(forArrays, (bench) => Promise.resolve(bench));
  const antenna = await startNamedAntenna(antennaName, { seed: 1 });
  const folder = await mkdtemp(join(tmpdir(), 'beambench-'));
  const [file, content] = [join(folder, 'bench.yaml'), writeBench(antenna.benchFile)];
  await writeFile(file, content);
  return {
    name,
    isVirtual: true,
    roles: { ...arrayRoles, bias: readBench({ name, content }).bias },
    forArrays,
    source: { name: file, content },
    close: async () => {
      await antenna.close();
      await rm(folder, { recursive: true, force: true });
    },
  };
}
