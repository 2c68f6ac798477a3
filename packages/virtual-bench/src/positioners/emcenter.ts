import { lineDevice } from '../device.js';
import type { VirtualRotator } from '../rotator.js';
import { turntable } from './turntable.js';

const MOST_DEG = 200;

/** An EMCenter with one turntable, at `prefix`: its slot and axis. Told the wrong direction, it goes the long way. */
export function virtualEmCenter(speedDegPerSecond: number, prefix = '2A'): VirtualRotator {
  const { angleDeg, farthestDeg, seek } = turntable(speedDegPerSecond);

  function answer(line: string): string {
    const [verb, argument] = line.slice(prefix.length).split(' ');
    if (!line.startsWith(prefix)) return 'ERROR 1';
    if (verb === 'CP?') return `${angleDeg().toFixed(1)} DEGREES`;
    const toDeg = verb === 'ST' ? angleDeg() : Number(argument);
    if (!['ST', 'SKP', 'SKN'].includes(verb) || Number.isNaN(toDeg)) return 'ERROR 1';
    if (verb !== 'ST' && Math.abs(toDeg) > MOST_DEG) return toDeg > 0 ? 'ERROR 2' : 'ERROR 3';
    const direction = verb === 'ST' ? 0 : verb === 'SKP' ? 1 : -1;
    seek(direction * (toDeg - angleDeg()) < 0 ? toDeg + 360 * direction : toDeg);
    return 'OK';
  }
  return { device: lineDevice((line) => `${answer(line)}\n`), azimuthDeg: angleDeg, farthestDeg };
}
