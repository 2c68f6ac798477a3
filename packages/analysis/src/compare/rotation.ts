import { degrees, radians } from '@beambench/kernel';

export type Vector = readonly [x: number, y: number, z: number];
/** A rotation, as where it takes the x, y and z axes. */
export type Rotation = readonly [Vector, Vector, Vector];

export const AXES: Rotation = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

export function toVector(thetaDeg: number, phiDeg: number): Vector {
  const [theta, phi] = [radians(thetaDeg), radians(phiDeg)];
  return [Math.sin(theta) * Math.cos(phi), Math.sin(theta) * Math.sin(phi), Math.cos(theta)];
}

export function thetaOf([x, y, z]: Vector): number {
  return degrees(Math.atan2(Math.sqrt(x * x + y * y), z));
}

export function phiOf([x, y]: Vector): number {
  return degrees(Math.atan2(y, x));
}

export function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function angleBetweenDeg(a: Vector, b: Vector): number {
  return degrees(Math.atan2(Math.hypot(...cross(a, b)), dot(a, b)));
}

export function turn([i, j, k]: Rotation, [x, y, z]: Vector): Vector {
  return [i[0] * x + j[0] * y + k[0] * z, i[1] * x + j[1] * y + k[1] * z, i[2] * x + j[2] * y + k[2] * z];
}

export function turnBack([i, j, k]: Rotation, vector: Vector): Vector {
  return [dot(i, vector), dot(j, vector), dot(k, vector)];
}

/** `rotation`, and then a right-handed turn about a unit vector (Rodrigues' formula). */
export function thenAbout(rotation: Rotation, axis: Vector, angleDeg: number): Rotation {
  const [cos, sin] = [Math.cos(radians(angleDeg)), Math.sin(radians(angleDeg))];
  const turned = (v: Vector): Vector => turn([v, cross(axis, v), axis], [cos, sin, dot(axis, v) * (1 - cos)]);
  return [turned(rotation[0]), turned(rotation[1]), turned(rotation[2])];
}

/** `rotation`, and then the shortest turn that takes one direction to another. */
export function thenOnto(rotation: Rotation, from: Vector, to: Vector): Rotation {
  const normal =
    [cross(from, to), cross(from, AXES[0]), cross(from, AXES[1])].find((v) => Math.hypot(...v) > 1e-9) ?? to;
  const length = Math.hypot(...normal);
  return thenAbout(
    rotation,
    [normal[0] / length, normal[1] / length, normal[2] / length],
    angleBetweenDeg(from, to),
  );
}

/** Turns about the fixed x, y and z axes, in that order. */
export function fromAngles(anglesDeg: Vector): Rotation {
  return AXES.reduce((rotation, axis, i) => thenAbout(rotation, axis, anglesDeg[i]), AXES);
}

export function toAngles([i, j, k]: Rotation): Vector {
  const level = Math.hypot(i[0], i[1]);
  const aboutY = degrees(Math.atan2(-i[2], level));
  // A quarter turn about y makes the other two turns one.
  if (level < 1e-6) return [0, aboutY, degrees(Math.atan2(-j[0], j[1]))];
  return [degrees(Math.atan2(j[2], k[2])), aboutY, degrees(Math.atan2(i[1], i[0]))];
}
