// Which groups a search may use. A "kind" is an index into the sizes; a "mix" says how many there are of each kind.
import { InputError, requireCount } from '../errors.js';
import { sum } from '../numbers.js';
import type { Random } from '../random.js';
import { arrangementAt, arrangements, swap } from './multiset.js';

export const MOST_ELEMENTS = 256;
const MOST_FREE_SIZES = 16;

export interface GroupCount {
  readonly size: number;
  readonly count: number;
}

/** Every mix of these sizes that puts `elements` behind exactly `shifters`. */
export interface GroupSizes {
  readonly elements: number;
  readonly shifters: number;
  readonly sizes: readonly number[];
}

/** Checked, and in rising size. */
export interface Stock extends GroupSizes {
  /** Left out when every mix is allowed. */
  readonly mix?: readonly number[];
  /** Mirror images included. Exact below 2⁵³. */
  readonly orders: number;
}

export function toStock(groups: readonly GroupCount[] | GroupSizes): Stock {
  return 'sizes' in groups ? everyMixOf(groups) : oneMixOf(groups);
}

function oneMixOf(groups: readonly GroupCount[]): Stock {
  const sorted = groups.toSorted((a, b) => a.size - b.size);
  const sizes = checkedSizes(sorted.map(({ size }) => size));
  for (const { size, count } of sorted)
    requireCount(`the number of groups of ${size}`, count, 1, MOST_ELEMENTS);
  const elements = sum(sorted.map(({ size, count }) => size * count));
  requireCount('the number of elements in a search', elements, 1, MOST_ELEMENTS);
  const mix = sorted.map(({ count }) => count);
  return { elements, shifters: sum(mix), sizes, mix, orders: arrangements(mix) };
}

function everyMixOf(groups: GroupSizes): Stock {
  const { elements, shifters } = groups;
  requireCount('the number of elements in a search', elements, 1, MOST_ELEMENTS);
  requireCount('the number of shifters', shifters, 1, elements);
  requireCount('the number of group sizes', groups.sizes.length, 1, MOST_FREE_SIZES);
  const allowed = checkedSizes(groups.sizes.toSorted((a, b) => a - b));
  const ways = waysToFill({ elements, shifters, sizes: allowed });
  const sizes = allowed.filter((size) => ways[shifters - 1][elements - size] > 0);
  if (sizes.length === 0) {
    throw new InputError(`no ${shifters} groups of ${allowed.join(' or ')} add up to ${elements} elements`);
  }
  return { elements, shifters, sizes, orders: ways[shifters][elements] };
}

function checkedSizes(sizes: number[]): number[] {
  sizes.forEach((size, kind) => {
    requireCount("a group's size", size, 1, MOST_ELEMENTS);
    if (size === sizes[kind - 1]) throw new InputError(`groups of ${size} are listed twice`);
  });
  return sizes;
}

/** `ways[g][n]` is how many orders of g groups hold n elements. */
export function waysToFill({ elements, shifters, sizes }: GroupSizes): Float64Array[] {
  const ways = [new Float64Array(elements + 1).fill(1, 0, 1)];
  while (ways.length <= shifters) {
    const fewer = ways[ways.length - 1];
    ways.push(fewer.map((_, n) => sum(sizes.map((size) => (size <= n ? fewer[n - size] : 0)))));
  }
  return ways;
}

export function* mixesOf({ mix, sizes, shifters, elements }: Stock): Generator<readonly number[], undefined> {
  if (mix) yield mix;
  else yield* mixesFrom(sizes, shifters, elements);
}

function* mixesFrom(
  sizes: readonly number[],
  groups: number,
  elements: number,
): Generator<number[], undefined> {
  const [least, ...larger] = sizes;
  if (elements < groups * least || elements > groups * sizes[sizes.length - 1]) return;
  if (larger.length === 0) {
    yield [groups];
    return;
  }
  for (let count = 0; count <= groups; count++) {
    for (const rest of mixesFrom(larger, groups - count, elements - count * least)) yield [count, ...rest];
  }
}

/** As kinds; every order is equally likely. */
export function randomOrder(stock: Stock, random: Random): number[] {
  if (stock.mix) {
    const order = arrangementAt(stock.mix, 0);
    for (let i = order.length - 1; i > 0; i--) swap(order, i, random.below(i + 1));
    return order;
  }
  const ways = waysToFill(stock);
  const order: number[] = [];
  for (let groups = stock.shifters, left = stock.elements; groups > 0; groups--) {
    const shares = stock.sizes.map((size) => (size <= left ? ways[groups - 1][left - size] : 0));
    let draw = random.uniform() * sum(shares) * (1 - 1e-12);
    const kind = shares.findIndex((share) => (draw -= share) < 0);
    order.push(kind);
    left -= stock.sizes[kind];
  }
  return order;
}

/** Shares out the elements of two groups anew, in place, and says whether that changed the order. */
export function reshare(
  { mix, sizes }: Stock,
  order: number[],
  i: number,
  j: number,
  random: Random,
): boolean {
  const first = mix ? order[j] : random.below(sizes.length);
  const second = sizes.indexOf(sizes[order[i]] + sizes[order[j]] - sizes[first]);
  if (i === j || first === order[i] || second < 0) return false;
  [order[i], order[j]] = [first, second];
  return true;
}

const NEAR = 4;
const MOST_TRIES = 64;

/**
 * A slightly different order; the same one if there seems to be no other.
 * Most moves stay within a few groups, because everything between two changed groups shifts along the aperture.
 */
export function neighbour(stock: Stock, order: readonly number[], random: Random): number[] {
  const next = [...order];
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const i = random.below(order.length);
    const j = i + 1 + random.below(random.uniform() < 0.75 ? NEAR : 4 * NEAR);
    if (j >= order.length) continue;
    if (random.uniform() < 0.3) next.splice(i, j - i + 1, ...order.slice(i, j + 1).reverse());
    else reshare(stock, next, i, j, random);
    if (next.some((kind, at) => kind !== order[at])) break;
  }
  return next;
}
