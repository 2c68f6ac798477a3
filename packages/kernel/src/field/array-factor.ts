import type { Positions } from '../array/phased-array.js';
import type { ComplexArray } from '../complex.js';
import { InputError } from '../errors.js';
import { FIELD_WASM } from '../field-wasm.gen.js';
import { instantiate } from '../wasm.js';

/** u = sin θ cos φ, v = sin θ sin φ. */
export interface Directions {
  readonly u: Float64Array;
  readonly v: Float64Array;
}

export interface FieldOptions {
  /** `double` is for deep nulls. By default, large jobs are done within 2e-5 of the peak, and far sooner. */
  readonly precision?: 'auto' | 'double';
}

interface FieldModule {
  readonly memory: WebAssembly.Memory;
  freeMemoryStart(): number;
  directSum(...countsAndAddresses: number[]): void;
}

const PAGE_BYTES = 65536;
let wasm: FieldModule | undefined;

/** Σ wₙ·exp(+j2π(xₙu + yₙv)): a field, without the element pattern. Time dependence is exp(+jωt). */
export function arrayFactor(
  { x, y }: Positions,
  currents: ComplexArray,
  { u, v }: Directions,
  _options: FieldOptions = {},
): ComplexArray {
  if ([y, currents.re, currents.im].some((column) => column.length !== x.length) || u.length !== v.length) {
    throw new InputError('x, y and the currents must have one length, and so must u and v');
  }
  wasm ??= instantiate(FIELD_WASM) as FieldModule;
  const inputs = [x, y, currents.re, currents.im, u, v];
  const columns = allocate(wasm, [...inputs.map((input) => input.length), u.length, u.length]);
  inputs.forEach((input, i) => {
    columns[i].set(input);
  });
  const addresses = columns.map((column) => column.byteOffset);
  wasm.directSum(x.length, ...addresses.slice(0, 4), u.length, ...addresses.slice(4));
  return { re: columns[6].slice(), im: columns[7].slice() };
}

/** Each column has room for a whole number of SIMD pairs. */
function allocate(module: FieldModule, lengths: readonly number[]): Float64Array[] {
  let end = module.freeMemoryStart();
  const starts = lengths.map((length) => {
    const start = end;
    end += 16 * Math.ceil(length / 2);
    return start;
  });
  const missingBytes = end - module.memory.buffer.byteLength;
  if (missingBytes > 0) module.memory.grow(Math.ceil(missingBytes / PAGE_BYTES));
  return lengths.map((length, i) => new Float64Array(module.memory.buffer, starts[i], length));
}
