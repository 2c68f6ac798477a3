import { lineDevice } from '../device.js';
import type { VirtualRotator } from '../rotator.js';
import { turntable, type TurntableOptions } from './turntable.js';

interface EmCenterOptions extends TurntableOptions {
  /** The limits that are set on the controller. Default ±200°. */
  readonly minDeg?: number;
  readonly maxDeg?: number;
  /** `CM` makes it a mast. */
  readonly unit?: 'DEGREES' | 'CM';
}

/** An EMCenter with one turntable, at `prefix`: its slot and axis. Told the wrong direction, it goes the long way. */
export function virtualEmCenter(
  speedDegPerSecond: number,
  prefix = '2A',
  options: EmCenterOptions = {},
): VirtualRotator {
  const { minDeg = -200, maxDeg = 200, unit = 'DEGREES' } = options;
  const { motorDeg, angleDeg, farthestDeg, seek, stop } = turntable(speedDegPerSecond, options);

  function answer(line: string): string {
    const [verb, argument] = line.slice(prefix.length).split(' ');
    if (!line.startsWith(prefix)) return 'ERROR 1';
    if (verb === 'CP?') return `${motorDeg().toFixed(1)} ${unit}`;
    if (verb === 'CL?') return String(minDeg);
    if (verb === 'WL?') return String(maxDeg);
    if (verb === 'ST') {
      stop();
      return 'OK';
    }
    const toDeg = Number(argument);
    if (!['SKP', 'SKN'].includes(verb) || Number.isNaN(toDeg)) return 'ERROR 1';
    if (toDeg > maxDeg) return 'ERROR 2';
    if (toDeg < minDeg) return 'ERROR 3';
    const direction = verb === 'SKP' ? 1 : -1;
    seek(direction * (toDeg - motorDeg()) < 0 ? toDeg + 360 * direction : toDeg);
    return 'OK';
  }
  return { device: lineDevice((line) => `${answer(line)}\n`), azimuthDeg: angleDeg, farthestDeg };
}
