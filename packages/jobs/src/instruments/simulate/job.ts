import { once } from 'node:events';
import { readArray, writeBench } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { benchInput } from '../../bench/on-bench.js';
import { isVirtualAntenna, type ServedBench, startNamedBench } from '../../bench/open-bench.js';
import { argument, option } from '../../engine/fields.js';
import { defineJob, type Input } from '../../engine/job.js';
import { ANTENNA } from '../../inputs/antenna.js';
import { boardChoice } from '../../inputs/bench.js';
import { distance } from '../../inputs/distance.js';
import { fileKind } from '../../inputs/loaded.js';
import { output, whole } from '../../inputs/values.js';
import { emulateBench } from './emulate.js';

/** Not yet parsed, since the bench says which of the two it is. */
const designFile = fileKind({
  file: (source) => source,
  resultKey: 'array',
  builtIn: ANTENNA.builtIn,
  pathOf: ANTENNA.pathOf,
});

const input = {
  design: argument('DESIGN', designFile.optional(), 'the ARRAY or ANTENNA under test'),
  bench: option(
    boardChoice.prefault('virtual:array'),
    'a virtual bench such as virtual:dual-feed, or a BENCH file whose instruments to stand in for',
  ),
  seed: benchInput.seed,
  distanceM: option(
    distance.optional(),
    "from a virtual array's centre to the probe, such as 7.5m (default: the far field)",
  ),
  port: option(
    whole(1, 65500).optional(),
    'of the first instrument; the others take the next (default: any)',
  ),
  out: option(output.optional(), 'write the BENCH file that reaches them', { value: 'BENCH' }),
};

export default defineJob({
  isLocal: true,
  input,

  async run(given, { signal, warn }) {
    const { benchFile, close } = await start(given, warn);
    warn('the virtual bench is listening on 127.0.0.1; Ctrl-C stops it');
    const stopped = signal.aborted ? Promise.resolve() : once(signal, 'abort');
    const bench: Record<string, unknown> = { version: 1, ...benchFile, virtual: true };
    return { result: { bench, file: given.out }, yaml: writeBench(bench), ended: stopped.then(close) };
  },

  // Without `out`, what is printed is the BENCH file and nothing else.
  report: ({ yaml }, { out }) => ({
    title: 'Virtual bench',
    blocks: [out === undefined && yaml.trimEnd()],
  }),

  outputs: { out: { yaml: ({ yaml }) => yaml, yml: ({ yaml }) => yaml } },
});

function start(
  { design, bench: { name, value: bench }, seed, port: firstPort, distanceM }: Input<typeof input>,
  warn: (message: string) => void,
): Promise<ServedBench> {
  if (distanceM !== undefined && (typeof bench !== 'string' || isVirtualAntenna(bench)))
    throw new InputError(
      '--distance is for a virtual array bench, such as virtual:array; a BENCH file has its own "distance"',
    );
  if (typeof bench !== 'string') {
    if (!design) warn('with no DESIGN under test, a VNA reads -20 dB whatever is set');
    return emulateBench(bench, design?.value, { seed, firstPort });
  }
  if (design && isVirtualAntenna(bench))
    throw new InputError(`${name} has its own antenna; leave out ${design.name}`);
  return startNamedBench(bench, { seed, firstPort, distanceM, underTest: design && readArray(design.value) });
}
