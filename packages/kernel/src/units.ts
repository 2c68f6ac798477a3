export const SPEED_OF_LIGHT_M_PER_S = 299_792_458;

/** Stands in for −∞, so that an exact null can be stored, drawn and subtracted. */
export const FLOOR_DB = -300;

export function radians(angleDeg: number): number {
  return (angleDeg * Math.PI) / 180;
}

export function degrees(angleRad: number): number {
  return (angleRad * 180) / Math.PI;
}

/** The same direction, from −180° up to 180°. */
export function wrapDeg(angleDeg: number): number {
  return angleDeg - 360 * Math.round(angleDeg / 360);
}

export function amplitudeToDb(amplitude: number): number {
  return Math.max(FLOOR_DB, 20 * Math.log10(amplitude));
}

export function dbToAmplitude(levelDb: number): number {
  return 10 ** (levelDb / 20);
}
