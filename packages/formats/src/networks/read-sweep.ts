import { InputError } from '@beambench/kernel';
import type { NetworkSweep } from '@beambench/rf';
import { readNetwork } from '../read-data.js';
import type { Source } from '../text.js';
import { type SweepVariable, valuesInNames } from './sweep-names.js';

/** Files that differ in one setting, which is in their names. `variable` says which, if the names do not. */
export function readSweep(
  sources: readonly Source[],
  options: { variable?: SweepVariable } = {},
): NetworkSweep {
  if (sources.length === 0) throw new InputError('a sweep needs at least one file');
  const { variable, values } = valuesInNames(
    sources.map(({ name }) => name),
    options.variable,
  );
  const steps = sources
    .map((source, i) => ({ value: values[i], name: source.name, network: readNetwork(source) }))
    .sort((a, b) => a.value - b.value);
  steps.slice(1).forEach(({ value, name, network }, i) => {
    if (value === steps[i].value)
      throw new InputError(`${steps[i].name} and ${name} are both for ${value}; keep one of them`);
    if (network.ports !== steps[i].network.ports)
      throw new InputError(`${steps[i].name} and ${name} differ in their count of ports`);
  });
  return { variable, steps };
}
