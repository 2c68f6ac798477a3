import {
  cx,
  dbToAmplitude,
  degrees,
  amplitudeToDb,
  highest,
  InputError,
  type Pattern,
  radians,
  wrapDeg,
} from '@beambench/kernel';
import type { Complex } from '@beambench/kernel';
import type { Polarisation } from '../tables/columns.js';

export type Component = NonNullable<Pattern['components']>[number];

const PAIRS = [
  ['theta', 'phi'],
  ['horizontal', 'vertical'],
  ['right', 'left'],
  ['co', 'cross'],
] as const;

export const POLARISATIONS = ['total', ...PAIRS.flat()] as const;

/** The pairs of orthogonal components among them. */
export function pairsIn(components: readonly Component[] = []): (readonly [Component, Component])[] {
  return PAIRS.flatMap((names) => {
    const [first, second] = names.map((name) => components.find(({ polarisation }) => polarisation === name));
    return first && second ? [[first, second] as const] : [];
  });
}

/** Orthogonal components add as powers. */
export function totalDb([first, second]: readonly [Component, Component]): Float64Array {
  const nullDb = amplitudeToDb(0);
  return first.levelDb.map((level, i) => {
    const other = second.levelDb[i];
    return Math.max(level, other) === nullDb
      ? nullDb
      : 10 * Math.log10(10 ** (level / 10) + 10 ** (other / 10));
  });
}

/**
 * For sources that give each θ ≤ 0 in the unit vectors of (−θ, φ + 180°), which makes the sign jump at the pole.
 * Their cuts come out smooth, as `Pattern` has them.
 */
export function throughThePole(pattern: Pattern): Pattern {
  const { thetaDeg, components } = pattern;
  if (!components || !thetaDeg.some((theta) => theta < 0)) return pattern;
  const turned = (component: Component): Component => ({
    ...component,
    phaseDeg: component.phaseDeg?.map((phase, i) => (thetaDeg[i] > 0 ? phase : wrapDeg(phase + 180))),
  });
  const isSpherical = ({ polarisation }: Component): boolean =>
    polarisation === 'theta' || polarisation === 'phi';
  return { ...pattern, components: components.map((one) => (isSpherical(one) ? turned(one) : one)) };
}

/**
 * One polarisation as a pattern of its own, with its phase. Any can be had from two complex components. `co` is
 * Ludwig's third definition, along the major axis at the peak, and `cross` is at right angles to it.
 */
export function polarised(pattern: Pattern, wanted: Polarisation | 'total'): Pattern {
  if (wanted === 'total') return pattern;
  const { components = [], ...rest } = pattern;
  const held = components.find(({ polarisation }) => polarisation === wanted);
  const alone = ({ levelDb, phaseDeg }: Omit<Component, 'polarisation'>): Pattern => ({
    ...rest,
    levelDb,
    phaseDeg,
    components: [{ polarisation: wanted, levelDb, phaseDeg }],
  });
  if (held) return alone(held);

  const pair = pairsIn(components).find(([a, b]) => a.phaseDeg && b.phaseDeg && a.polarisation !== 'co');
  if (!pair) {
    const names = components.map(({ polarisation }) => polarisation).join(' and ');
    throw new InputError(
      `the ${wanted} polarisation cannot be had from ${names ? `${names}, as given` : 'a total level'}`,
    );
  }
  const fields = Array.from(pattern.phiDeg, (phi, i) => toLudwig3(pair, i, radians(phi)));
  const [h, v] = fields[pattern.levelDb.indexOf(highest(pattern.levelDb))];
  const tiltRad = Math.atan2(2 * cx.mul(h, cx.conj(v)).re, cx.abs(h) ** 2 - cx.abs(v) ** 2) / 2;
  const values = fields.map((field, i) => project(field, wanted, radians(pattern.phiDeg[i]), tiltRad));
  return alone({
    levelDb: Float64Array.from(values, (value) => amplitudeToDb(cx.abs(value))),
    phaseDeg: Float64Array.from(values, (value) => degrees(cx.arg(value))),
  });
}

type Field = readonly [horizontal: Complex, vertical: Complex];

function along([first, second]: Field, angleRad: number): Complex {
  return cx.add(cx.scale(first, Math.cos(angleRad)), cx.scale(second, Math.sin(angleRad)));
}

// With time as exp(+jωt), the right-hand component is (Eh + j·Ev)/√2 (IEEE Std 145).
function toLudwig3(pair: readonly [Component, Component], sample: number, phiRad: number): Field {
  const [a, b] = pair.map(({ levelDb, phaseDeg }) =>
    cx.polar(dbToAmplitude(levelDb[sample]), radians(phaseDeg?.[sample] ?? 0)),
  );
  if (pair[0].polarisation === 'theta') return [along([a, b], -phiRad), along([a, b], Math.PI / 2 - phiRad)];
  if (pair[0].polarisation === 'horizontal') return [a, b];
  return [cx.scale(cx.add(a, b), Math.SQRT1_2), cx.mul(cx.sub(a, b), cx.of(0, -Math.SQRT1_2))];
}

function project(field: Field, wanted: Polarisation, phiRad: number, tiltRad: number): Complex {
  if (wanted === 'left' || wanted === 'right')
    return cx.scale(cx.add(field[0], cx.mul(field[1], cx.of(0, wanted === 'right' ? 1 : -1))), Math.SQRT1_2);
  const firstRad = { theta: phiRad, phi: phiRad, horizontal: 0, vertical: 0, co: tiltRad, cross: tiltRad }[
    wanted
  ];
  return along(field, PAIRS.some(([first]) => first === wanted) ? firstRad : firstRad + Math.PI / 2);
}
