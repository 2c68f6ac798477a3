import { type Bench, readBench } from '@beambench/formats';
import { withTraits } from '../engine/fields.js';
import { type FileInput, fileInput, load, type Loaded } from './loaded.js';

/** A BENCH file, or the NAME of `virtual:NAME`. */
export type BenchChoice = Loaded<Bench | string>;

async function choose(given: FileInput): Promise<BenchChoice> {
  const named = (name: string): Pick<Loaded, 'name' | 'shortName' | 'paths'> => ({
    name,
    shortName: name,
    paths: [],
  });
  if (typeof given === 'string' && given.startsWith('virtual:'))
    return { ...named(given), value: given.slice('virtual:'.length), kept: given, isVirtual: true };
  if (typeof given === 'object' && 'written' in given) {
    const bench = given as Bench;
    return { ...named(bench.source), value: bench, kept: bench.written, isVirtual: bench.virtual };
  }
  return load(given, {
    value: 'BENCH',
    file: readBench,
    resultKey: 'bench',
    isVirtual: ({ virtual }) => virtual,
  });
}

/** The bench that a job drives. */
export const benchChoice = withTraits(fileInput.transform(choose), { value: 'BENCH', names: 'bench' });

/** A bench whose board is only described. Nothing is connected, so no result is virtual because of it. */
export const boardChoice = withTraits(
  benchChoice.transform((choice): BenchChoice => ({ ...choice, isVirtual: false })),
  { names: 'board' },
);
