// Arrangements of a multiset. `counts[kind]` says how many of each kind there are; a sequence lists kinds.
import { sum } from '../numbers.js';

/** (Σ kᵢ)! / Π kᵢ!, exact below 2⁵³. Avser 2015, eq. 3.16, which misprints the numerator. */
export function arrangements(counts: readonly number[]): number {
  let [total, placed] = [1n, 0n];
  for (const count of counts) {
    for (let k = 1n; k <= count; k++) total = (total * ++placed) / k;
  }
  return Number(total);
}

/** The arrangement at `rank` in lexicographic order. */
export function arrangementAt(counts: readonly number[], rank: number): number[] {
  const left = [...counts];
  const sequence: number[] = [];
  for (let length = sum(counts), skip = rank; length > 0; length--) {
    const kind = left.findIndex((count, candidate) => {
      if (count === 0 || skip === 0) return count > 0;
      const beginningSo = arrangements(left.with(candidate, count - 1));
      if (skip < beginningSo) return true;
      skip -= beginningSo;
      return false;
    });
    left[kind]--;
    sequence.push(kind);
  }
  return sequence;
}

/** Steps to the next arrangement in place, and says whether there was one. */
export function advance(sequence: number[]): boolean {
  let pivot = sequence.length - 2;
  while (pivot >= 0 && sequence[pivot] >= sequence[pivot + 1]) pivot--;
  if (pivot < 0) return false;
  let larger = sequence.length - 1;
  while (sequence[larger] <= sequence[pivot]) larger--;
  swap(sequence, pivot, larger);
  for (let i = pivot + 1, j = sequence.length - 1; i < j; i++, j--) swap(sequence, i, j);
  return true;
}

export function swap(sequence: number[], i: number, j: number): void {
  const held = sequence[i];
  sequence[i] = sequence[j];
  sequence[j] = held;
}

/** Every way to take `length` items, as counts. */
export function selections(counts: readonly number[], length: number): number[][] {
  if (counts.length === 0) return [[]];
  const [first, ...rest] = counts;
  const found: number[][] = [];
  for (let taken = Math.max(0, length - sum(rest)); taken <= Math.min(first, length); taken++) {
    for (const others of selections(rest, length - taken)) found.push([taken, ...others]);
  }
  return found;
}

/** Lexicographic, for sequences of one length. */
export function compareSequences(a: readonly number[], b: readonly number[]): number {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return a[i] - b[i];
  return 0;
}
