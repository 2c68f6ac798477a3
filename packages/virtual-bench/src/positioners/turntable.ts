export interface Turntable {
  /** Where it really is. */
  readonly angleDeg: () => number;
  readonly isMoving: () => boolean;
  /** The farthest from 0° that it has ever been. */
  readonly farthestDeg: () => number;
  /** Sets off from where it is now. */
  readonly seek: (toDeg: number) => void;
  /** Is there at once. */
  readonly jump: (toDeg: number) => void;
}

export function turntable(speedDegPerSecond: number): Turntable {
  let move = { fromDeg: 0, toDeg: 0, startMs: 0 };
  let turnedAtDeg = 0;

  function angleDeg(): number {
    const travelledDeg = (speedDegPerSecond * (performance.now() - move.startMs)) / 1000;
    const distanceDeg = move.toDeg - move.fromDeg;
    return travelledDeg < Math.abs(distanceDeg)
      ? move.fromDeg + Math.sign(distanceDeg) * travelledDeg
      : move.toDeg;
  }

  const farthestDeg = (): number => Math.max(turnedAtDeg, Math.abs(angleDeg()));

  return {
    angleDeg,
    farthestDeg,
    isMoving: () => angleDeg() !== move.toDeg,
    seek: (toDeg) => {
      turnedAtDeg = farthestDeg();
      move = { fromDeg: angleDeg(), toDeg, startMs: performance.now() };
    },
    jump: (toDeg) => {
      turnedAtDeg = farthestDeg();
      move = { fromDeg: toDeg, toDeg, startMs: 0 };
    },
  };
}
