import { type Device, lineDevice } from './device.js';
import { turntable, type TurntableOptions } from './positioners/turntable.js';

const MOST_ELEVATION_DEG = 90;
/** Hamlib's numbers for them. */
const MODELS = { dummy: 1, 'gs-232': 601 };

interface RotatorOptions extends TurntableOptions {
  /** Default `dummy`. A GS-232 takes whole degrees, and adds 360° to a negative azimuth. */
  readonly model?: keyof typeof MODELS;
  /** The azimuths that it advertises. Default −180° to 450°, as for both models in Hamlib. */
  readonly minDeg?: number;
  readonly maxDeg?: number;
}

export interface VirtualRotator {
  readonly device: Device;
  readonly azimuthDeg: () => number;
  /** The farthest from 0° that it has ever been. */
  readonly farthestDeg: () => number;
}

/** Speaks as rotctld does: it accepts a move at once, arrives later, and ignores what it does not know. */
export function virtualRotator(speedDegPerSecond: number, options: RotatorOptions = {}): VirtualRotator {
  const { model = 'dummy', minDeg = -180, maxDeg = 450 } = options;
  const { motorDeg, angleDeg: azimuthDeg, farthestDeg, seek, stop } = turntable(speedDegPerSecond, options);
  let elevationDeg = 0;

  function execute([verb, ...words]: string[]):
    { name: string; fields?: [string, string][]; code?: number } | undefined {
    if (verb === '_') return { name: 'get_info', fields: [['Info', 'beambench virtual rotator']] };
    if (verb === '\\dump_state') {
      return {
        name: 'dump_state',
        fields: [
          ['rotctld Protocol Ver', '1'],
          ['Rotor Model', String(MODELS[model])],
          ['Minimum Azimuth', minDeg.toFixed(6)],
          ['Maximum Azimuth', maxDeg.toFixed(6)],
          ['Minimum Elevation', '0.000000'],
          ['Maximum Elevation', MOST_ELEVATION_DEG.toFixed(6)],
          ['South Zero', '0'],
        ],
      };
    }
    if (verb === 'p') {
      return {
        name: 'get_pos',
        fields: [
          ['Azimuth', motorDeg().toFixed(2)],
          ['Elevation', elevationDeg.toFixed(2)],
        ],
      };
    }
    if (verb === 'S') {
      stop();
      return { name: 'stop' };
    }
    if (verb !== 'P' || words.length !== 2) return undefined;
    const [azimuth, elevation] = words.map(Number);
    const isInRange =
      azimuth >= minDeg && azimuth <= maxDeg && elevation >= 0 && elevation <= MOST_ELEVATION_DEG;
    if (!isInRange) return { name: 'set_pos', code: -1 };
    seek(model === 'gs-232' ? Math.round(azimuth < 0 ? azimuth + 360 : azimuth) : azimuth);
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
