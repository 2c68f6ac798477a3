import { type Device, lineDevice } from './device.js';
import { turntable } from './positioners/turntable.js';

/** Those of Hamlib's dummy rotator. */
const LIMITS = { minDeg: -180, maxDeg: 450, mostElevationDeg: 90 };

export interface VirtualRotator {
  readonly device: Device;
  readonly azimuthDeg: () => number;
  /** The farthest from 0° that it has ever been. */
  readonly farthestDeg: () => number;
}

/** Speaks as rotctld does: it accepts a move at once, arrives later, and ignores what it does not know. */
export function virtualRotator(speedDegPerSecond: number): VirtualRotator {
  const { angleDeg: azimuthDeg, farthestDeg, seek } = turntable(speedDegPerSecond);
  let elevationDeg = 0;

  function execute([verb, ...words]: string[]):
    { name: string; fields?: [string, string][]; code?: number } | undefined {
    if (verb === '_') return { name: 'get_info', fields: [['Info', 'beambench virtual rotator']] };
    if (verb === 'p') {
      return {
        name: 'get_pos',
        fields: [
          ['Azimuth', azimuthDeg().toFixed(2)],
          ['Elevation', elevationDeg.toFixed(2)],
        ],
      };
    }
    if (verb === 'S') {
      seek(azimuthDeg());
      return { name: 'stop' };
    }
    if (verb !== 'P' || words.length !== 2) return undefined;
    const [azimuth, elevation] = words.map(Number);
    const isInRange =
      azimuth >= LIMITS.minDeg &&
      azimuth <= LIMITS.maxDeg &&
      elevation >= 0 &&
      elevation <= LIMITS.mostElevationDeg;
    if (!isInRange) return { name: 'set_pos', code: -1 };
    seek(azimuth);
    elevationDeg = elevation;
    return { name: 'set_pos' };
  }

  const device = lineDevice((line) => {
    const words = line.replace(/^\+/, '').split(/\s+/);
    const result = execute(words);
    if (!result) return undefined;
    const { name, fields = [], code = 0 } = result;
    const extended = [
      [`${name}:`, ...words.slice(1)].join(' '),
      ...fields.map((pair) => pair.join(': ')),
      `RPRT ${code}`,
    ];
    const brief = fields.length > 0 ? fields.map(([, value]) => value) : [`RPRT ${code}`];
    return `${(line.startsWith('+') ? extended : brief).join('\n')}\n`;
  });
  return { device, azimuthDeg, farthestDeg };
}
