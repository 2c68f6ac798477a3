import type { ComplexArray } from '../complex.js';
import { FIELD_WASM } from '../field-wasm.gen.js';
import { instantiate } from '../wasm.js';
import type { Directions } from './directions.js';

/** Counts, addresses and scales, as `assembly/field` documents them. */
type Routine = (...values: number[]) => void;

type FieldModule = Readonly<
  Record<'directSum' | 'useWindow' | 'spread' | 'narrow' | 'transformColumns' | 'gather', Routine>
> & { readonly memory: WebAssembly.Memory; freeMemoryStart(): number };

/** Named stretches of the module's memory. They hold whatever the last job left there. */
export interface Workspace<Name extends string> {
  readonly wasm: FieldModule;
  readonly address: Readonly<Record<Name, number>>;
  readonly doubles: Float64Array;
}

/** What `inBatches` needs. Directions pass through a batch at a time, which stays in the cache. */
export type BatchName = 'u' | 'v' | 'fieldRe' | 'fieldIm';

export const BATCH = 2048;

const PAGE_BYTES = 65536;
const LINE_BYTES = 64;
/** WASM memory cannot shrink, so an instance that needs more than this serves one job only. */
const MOST_KEPT_BYTES = 64 * 2 ** 20;

let kept: FieldModule | undefined;

/** Each stretch is a whole number of cache lines, so SIMD code may read a little past its data. */
export function workspace<Name extends string>(bytes: Readonly<Record<Name, number>>): Workspace<Name> {
  const wasm = (kept ??= instantiate(FIELD_WASM) as FieldModule);
  const address = {} as Record<Name, number>;
  let end = wasm.freeMemoryStart();
  for (const name in bytes) {
    address[name] = end;
    end += LINE_BYTES * Math.ceil(bytes[name] / LINE_BYTES);
  }
  const missingBytes = end - wasm.memory.buffer.byteLength;
  if (missingBytes > 0) wasm.memory.grow(Math.ceil(missingBytes / PAGE_BYTES));
  if (end > MOST_KEPT_BYTES) kept = undefined;
  return { wasm, address, doubles: new Float64Array(wasm.memory.buffer) };
}

/** Copies each batch of directions in, calls `compute`, and copies its field out. */
export function inBatches(
  { address, doubles }: Workspace<BatchName>,
  { u, v }: Directions,
  compute: (count: number) => void,
): ComplexArray {
  const field = { re: new Float64Array(u.length), im: new Float64Array(u.length) };
  const [re, im] = [address.fieldRe / 8, address.fieldIm / 8];
  for (let first = 0; first < u.length; first += BATCH) {
    const count = Math.min(BATCH, u.length - first);
    doubles.set(u.subarray(first, first + count), address.u / 8);
    doubles.set(v.subarray(first, first + count), address.v / 8);
    compute(count);
    field.re.set(doubles.subarray(re, re + count), first);
    field.im.set(doubles.subarray(im, im + count), first);
  }
  return field;
}
