// The array factor as a non-uniform FFT of type 3, in single precision. The currents are spread on a grid; an FFT gives
// the pattern on an even grid of u and v; each direction is interpolated from that. Both steps use a window, whose
// droop is divided out: the spreading window's after the FFT, and the interpolating window's from the currents.
import type { Positions } from '../array/layout.js';
import type { ComplexArray } from '../complex.js';
import type { Directions } from './directions.js';
import { kaiserBessel, type Window } from './window.js';
import { BATCH, type BatchName, inBatches, type Workspace, workspace } from './workspace.js';

/** There are far more directions than elements, so interpolation gets the narrower window and the finer grid. */
const SPREADING = { width: 8, oversampling: 2 };
const GATHERING = { width: 6, oversampling: 3 };
const STRIP_COLUMNS = 8;

/** The values from `centre` − `half` to `centre` + `half`. */
export interface Span {
  readonly centre: number;
  readonly half: number;
}

/** The grids along x and u, or along y and v. */
export interface Axis {
  readonly directionCentre: number;
  /** The pattern's samples in a unit of u, and how many lie on each side of the middle one. */
  readonly density: number;
  readonly kept: number;
  /** A position times this is the cycles that its term turns from sample to sample. */
  readonly cyclesPerWavelength: number;
  /** The FFT's length, and the cells on each side of the middle one that currents reach. */
  readonly size: number;
  readonly reach: number;
}

/** For elements within `halfAperture` of the origin. */
export function planAxis(halfAperture: number, directions: Span): Axis {
  const density = 2 * GATHERING.oversampling * halfAperture;
  const kept = Math.ceil(directions.half * density) + GATHERING.width / 2;
  const size = 2 ** Math.ceil(Math.log2(2 * SPREADING.oversampling * kept));
  const reach = Math.ceil(size / (2 * GATHERING.oversampling)) + SPREADING.width / 2;
  const cyclesPerWavelength = density > 1e-100 ? 1 / density : 0;
  return { directionCentre: directions.centre, density, kept, cyclesPerWavelength, size, reach };
}

/** Roughly how many butterflies the two passes of the FFT take. */
export function butterflies(across: Axis, down: Axis): number {
  const each = ({ size }: Axis): number => (size / 2) * Math.log2(size);
  return cellsFor(across.reach) * each(down) + cellsFor(down.kept) * each(across);
}

/** To hold −half to half, in whole strips of the FFT. */
function cellsFor(half: number): number {
  return STRIP_COLUMNS * Math.ceil((2 * half + 1) / STRIP_COLUMNS);
}

type Space = Workspace<
  BatchName | 'table' | 'turns' | 'gains' | 'strip' | 'currents' | 'halfway' | 'pattern'
>;

let windows: { readonly spreading: Window; readonly gathering: Window } | undefined;

export function nufft(
  positions: Positions,
  currents: ComplexArray,
  directions: Directions,
  [across, down]: readonly [Axis, Axis],
): ComplexArray {
  const { spreading, gathering } = (windows ??= {
    spreading: kaiserBessel(SPREADING.width, SPREADING.oversampling),
    gathering: kaiserBessel(GATHERING.width, GATHERING.oversampling),
  });
  const [xCells, yCells] = [cellsFor(across.reach), cellsFor(down.reach)];
  const [uCells, vCells] = [cellsFor(across.kept), cellsFor(down.kept)];
  const longest = Math.max(across.size, down.size);
  const space: Space = workspace({
    u: 8 * BATCH,
    v: 8 * BATCH,
    fieldRe: 8 * BATCH,
    fieldIm: 8 * BATCH,
    table: spreading.table.byteLength,
    turns: 4 * longest,
    gains: 4 * longest,
    strip: 8 * STRIP_COLUMNS * longest,
    currents: 16 * xCells * yCells,
    halfway: 8 * xCells * vCells,
    pattern: 8 * uCells * vCells,
  });
  const { wasm, address: at, doubles } = space;
  doubles.fill(0, at.currents / 8, at.pattern / 8);

  const toCurrentGrid = (axis: Axis): CellMap => [axis.cyclesPerWavelength * axis.size, axis.reach];
  useWindow(space, spreading, toCurrentGrid(across), toCurrentGrid(down));
  const gain = spreadCurrents(space, positions, currents, { across, down, gathering });
  wasm.narrow(at.currents, xCells * yCells);
  transformColumns(space, down, spreading, [at.currents, xCells], [at.halfway, vCells]);
  transformColumns(space, across, spreading, [at.halfway, vCells], [at.pattern, uCells]);

  const toPatternGrid = (axis: Axis): CellMap => [
    axis.density,
    axis.kept - axis.directionCentre * axis.density,
  ];
  useWindow(space, gathering, toPatternGrid(across), toPatternGrid(down));
  return inBatches(space, directions, (count) => {
    wasm.gather(count, at.u, at.v, at.fieldRe, at.fieldIm, at.pattern, uCells, gain);
  });
}

/** A place lies at the cell place·scale + offset. */
type CellMap = readonly [scale: number, offset: number];
type Grid = readonly [address: number, columns: number];

function useWindow({ wasm, address }: Space, { table, width }: Window, across: CellMap, down: CellMap): void {
  new Float32Array(wasm.memory.buffer).set(table, address.table / 4);
  const toFirstTap = (width - 1) / 2;
  wasm.useWindow(address.table, across[0], across[1] - toFirstTap, down[0], down[1] - toFirstTap);
}

/** Scales the currents to about 1, where singles can hold them, and returns the gain that scales them back. */
function spreadCurrents(
  { wasm, address: at, doubles }: Space,
  { x, y }: Positions,
  { re, im }: ComplexArray,
  { across, down, gathering }: { across: Axis; down: Axis; gathering: Window },
): number {
  let gain = 1e-300;
  for (let n = 0; n < x.length; n++) gain = Math.max(gain, Math.abs(re[n]), Math.abs(im[n]));
  const [u, v] = [across.directionCentre, down.directionCentre];
  for (let first = 0; first < x.length; first += BATCH) {
    const count = Math.min(BATCH, x.length - first);
    for (let i = 0, n = first; i < count; i++, n++) {
      const droop =
        gathering.correction(x[n] * across.cyclesPerWavelength) *
        gathering.correction(y[n] * down.cyclesPerWavelength);
      const phase = 2 * Math.PI * (x[n] * u + y[n] * v);
      const cos = (Math.cos(phase) * droop) / gain;
      const sin = (Math.sin(phase) * droop) / gain;
      doubles[at.fieldRe / 8 + i] = re[n] * cos - im[n] * sin;
      doubles[at.fieldIm / 8 + i] = re[n] * sin + im[n] * cos;
    }
    doubles.set(x.subarray(first, first + count), at.u / 8);
    doubles.set(y.subarray(first, first + count), at.v / 8);
    wasm.spread(count, at.u, at.v, at.fieldRe, at.fieldIm, at.currents, cellsFor(across.reach));
  }
  return gain;
}

function transformColumns(space: Space, axis: Axis, window: Window, source: Grid, target: Grid): void {
  const { wasm, address: at } = space;
  const { size, kept, reach } = axis;
  const singles = new Float32Array(wasm.memory.buffer);
  for (let k = 0; k < size / 2; k++) {
    singles[at.turns / 4 + 2 * k] = Math.cos((2 * Math.PI * k) / size);
    singles[at.turns / 4 + 2 * k + 1] = Math.sin((2 * Math.PI * k) / size);
  }
  for (let k = -kept; k <= kept; k++) singles[at.gains / 4 + kept + k] = window.correction(k / size);
  wasm.transformColumns(...source, reach, ...target, kept, size, at.turns, at.gains, at.strip);
}
