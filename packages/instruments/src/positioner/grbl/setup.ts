// What GRBL's state and stored settings mean for a job, said before anything moves.
export type Zero = 'home' | 'ask' | 'trust';

export interface Setup {
  readonly zero: Zero;
  readonly isLocked: boolean;
  /** Why it had to be reset before it would answer. */
  readonly deafness?: string;
  readonly stored: ReadonlyMap<number, number>;
}

const [IDLE_DELAY, REPORT_INCHES, HOMING] = [1, 13, 22];
const LOCKS =
  'has homing enabled ($22=1), so every restart locks it, and opening its port restarts an Arduino';

/** Why no job can use it. */
export function obstacleOf({ zero, isLocked, deafness, stored }: Setup): string | undefined {
  if (stored.get(REPORT_INCHES) === 1) return 'reports in inches ($13=1). Set $13=0.';
  if (zero === 'home' && stored.get(HOMING) === 0)
    return 'cannot be homed, for homing is not enabled. Set $22=1, or use zero: ask in the BENCH file.';
  if (!isLocked || zero === 'home') return undefined;
  if (deafness) return `${deafness}. It has lost its position: check the table, and unlock it with $X.`;
  return stored.get(HOMING) === 1
    ? `${LOCKS}. Use zero: home in the BENCH file, or set $22=0.`
    : 'is locked by an alarm, and may have lost its position. Check the table, and unlock it with $X.';
}

export function cautionsOf({ zero, deafness, stored }: Setup): string[] {
  const delayMs = stored.get(IDLE_DELAY) ?? 255;
  return [
    ...(deafness ? [deafness] : []),
    ...(zero !== 'home' && stored.get(HOMING) === 1 ? [`${LOCKS}; use zero: home, or set $22=0`] : []),
    ...(delayMs === 255
      ? []
      : [
          `lets go of its motor after each move ($1=${delayMs}), so a cable can turn the table unseen; set $1=255`,
        ]),
  ];
}
