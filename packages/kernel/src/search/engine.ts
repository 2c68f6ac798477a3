import { cosExponentOf } from '../array/element.js';
import { sampleStep } from '../metrics/lobes.js';
import { SEARCH_WASM } from '../search-wasm.gen.js';
import { instantiate } from '../wasm.js';
import { mixesOf } from './groups.js';
import type { Problem } from './problem.js';
import { mostTails } from './shards.js';

/** 90°. */
export const LAST_STEP = 900;

/**
 * The SIMD side of a search, documented in `assembly/search`. It holds one order, written by `place`.
 * A step is 0.1° of scan; limits and levels are ratios of field.
 */
export interface Engine {
  place(position: number, kind: number): void;
  meets(step: number, limit: number): 0 | 1;
  lastStepWithin(limit: number): number;
  sideLobeRatio(step: number): number;
  roughSideLobeRatio(step: number): number;
  beginTails(step: number, groupsInHead: number): void;
  addTail(): void;
  endTails(): void;
  sieveHead(limit: number): number;
  survivor(index: number): number;
}

interface SearchModule extends Engine {
  addSize(size: number, count: number): void;
  prepare(
    spacing: number,
    edge: number,
    equalPower: boolean,
    cosExponent: number,
    sampleStep: number,
    mostTails: number,
  ): void;
}

export function createEngine(problem: Problem): Engine {
  const module = instantiate(SEARCH_WASM) as SearchModule;
  // Any mix will do: the tables depend only on the sizes, and on the numbers of groups and elements.
  const [mix] = mixesOf(problem);
  for (const [kind, size] of problem.sizes.entries()) module.addSize(size, mix[kind]);
  module.prepare(
    problem.spacingWavelengths,
    problem.taper.edge,
    problem.excitation === 'equal-power',
    cosExponentOf(problem.element),
    sampleStep(problem.apertureWavelengths),
    mostTails(problem),
  );
  return module;
}

/** Writes `kinds` into the engine's order at `offset`. */
export function placeAll(engine: Engine, kinds: readonly number[], offset = 0): void {
  for (let i = 0; i < kinds.length; i++) engine.place(offset + i, kinds[i]);
}
