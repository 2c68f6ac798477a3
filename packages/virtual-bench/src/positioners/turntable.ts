export interface TurntableOptions {
  /** Where it stands at first. Default 0. */
  readonly startDeg?: number;
  /** The free play between the motor, whose angle the controller knows, and the table. Default 0. */
  readonly playDeg?: number;
}

export interface Turntable {
  /** Where the controller takes it to be. */
  readonly motorDeg: () => number;
  /** Where it really is. */
  readonly angleDeg: () => number;
  readonly isMoving: () => boolean;
  /** The farthest from 0° that it has ever been. */
  readonly farthestDeg: () => number;
  /** Sets off from where it is now. */
  readonly seek: (toDeg: number) => void;
  /** Is there at once. */
  readonly jump: (toDeg: number) => void;
  readonly stop: () => void;
}

export function turntable(
  speedDegPerSecond: number,
  { startDeg = 0, playDeg = 0 }: TurntableOptions = {},
): Turntable {
  let move = { fromDeg: startDeg, toDeg: startDeg, startMs: 0, tableFromDeg: startDeg };
  let turnedAtDeg = 0;

  function motorDeg(): number {
    const travelledDeg = (speedDegPerSecond * (performance.now() - move.startMs)) / 1000;
    const distanceDeg = move.toDeg - move.fromDeg;
    return travelledDeg < Math.abs(distanceDeg)
      ? move.fromDeg + Math.sign(distanceDeg) * travelledDeg
      : move.toDeg;
  }

  /** The table stays where it was until the motor has crossed the play. */
  function angleDeg(): number {
    const drivenDeg = motorDeg();
    return Math.min(Math.max(move.tableFromDeg, drivenDeg - playDeg / 2), drivenDeg + playDeg / 2);
  }

  const farthestDeg = (): number => Math.max(turnedAtDeg, Math.abs(angleDeg()));

  function go(fromDeg: number, toDeg = fromDeg): void {
    turnedAtDeg = farthestDeg();
    move = { fromDeg, toDeg, startMs: performance.now(), tableFromDeg: angleDeg() };
  }

  return {
    motorDeg,
    angleDeg,
    farthestDeg,
    isMoving: () => motorDeg() !== move.toDeg,
    seek: (toDeg) => {
      go(motorDeg(), toDeg);
    },
    jump: (toDeg) => {
      go(toDeg);
    },
    stop: () => {
      go(motorDeg());
    },
  };
}
