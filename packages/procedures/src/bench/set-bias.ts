import type { BiasChannel, FoundVolts } from '@beambench/instruments';
import { InputError } from '@beambench/kernel';
import { createLog } from '../log.js';
import { entryFor, withInstruments } from './connect.js';
import type { AccessedBench, JobOptions } from './connector.js';

export interface BiasState extends BiasChannel {
  readonly volts: FoundVolts;
}

/**
 * Ramps the named channels to these voltages, and leaves them on. The others stay where they are, or go to their safe
 * values if they are off or unknown. With no names it only reads. A request that is refused changes nothing.
 */
export async function setBias(
  bench: AccessedBench,
  voltsByName: ReadonlyMap<string, number>,
  { signal, verbose = false }: JobOptions = {},
): Promise<BiasState[]> {
  const names = entryFor(bench, 'bias').channels.map(({ name }) => name);
  const stranger = [...voltsByName.keys()].find((name) => !names.includes(name));
  if (stranger !== undefined)
    throw new InputError(`${bench.source} has no bias channel "${stranger}"; it has ${names.join(', ')}`);

  return withInstruments(bench, ['bias'], createLog(verbose), async ({ bias }) => {
    const wanted = bias.found.map(
      (found, i) => voltsByName.get(names[i]) ?? (typeof found === 'number' ? found : bias.safeVolts[i]),
    );
    if (voltsByName.size > 0) await bias.setVolts(wanted, signal);
    bias.hold();
    const volts = bias.volts();
    return bias.channels.map(({ name, minVolts, maxVolts }, i) => ({
      name,
      minVolts,
      maxVolts,
      volts: volts[i],
    }));
  });
}
