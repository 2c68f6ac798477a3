export { directSum } from './direct';
export { transformColumns } from './fft';
export { gather, narrow, spread, useWindow } from './grid';

/** The caller lays out its own data from here upward. */
export function freeMemoryStart(): usize {
  return (__heap_base + 63) & ~63;
}
