export { directSum } from './direct';

/** The caller lays out its own data from here upward. */
export function freeMemoryStart(): usize {
  return (__heap_base + 63) & ~63;
}
