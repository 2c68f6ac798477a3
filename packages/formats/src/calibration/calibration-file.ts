import { z } from 'zod';
import { readDocument } from '../documents/document.js';
import { number, version, whole } from '../documents/fields.js';
import { decodeText, errorAt, type Source } from '../text.js';

const VERSION = 1;
const MOST_BYTES = 64 * 2 ** 20;
/** `readDocument` takes no more. */
const MOST_YAML_BYTES = 2 ** 20;

/** What a channel or a state does beyond what it should. */
export interface GainAndPhase {
  readonly gainDb: number;
  readonly phaseDeg: number;
}

/** By code; null for a state that was not measured. */
export type StateErrors = readonly (readonly [gainDb: number, phaseDeg: number] | null)[];

/** Relative to the median channel. A state's error adds to its channel's. */
export interface ChannelCalibration extends GainAndPhase {
  /** Too weak to correct: steering leaves it as it is. */
  readonly dead?: boolean;
  /** Bits, from 0, that do nothing. Steering picks among the states that are left. */
  readonly stuckBits?: readonly { readonly part: 'phase' | 'attenuation'; readonly bit: number }[];
  readonly phaseStates?: StateErrors;
  readonly attenuationStates?: StateErrors;
}

export interface CalibrationPoint {
  readonly frequencyHz: number;
  readonly channels: readonly ChannelCalibration[];
}

/** Each channel's error over frequency, as `calibrate` or `diagnose` found it. Steering undoes it. */
export interface Calibration {
  /** How it was found, for people. */
  readonly method?: string;
  /** It was made on a virtual bench, and describes no real board. */
  readonly virtual?: boolean;
  /** In rising frequency. */
  readonly points: readonly CalibrationPoint[];
}

const level = z.number().min(-300).max(300);
const states = z.array(z.tuple([level, z.number()]).nullable()).optional();
const stuckBit = z.strictObject({ part: z.enum(['phase', 'attenuation']), bit: whole(0, 23) });

const point = z.strictObject({
  frequencyHz: number(z.number().positive()),
  channels: z
    .array(
      z.strictObject({
        gainDb: number(level, 'dB'),
        phaseDeg: number(z.number(), '°', 'deg'),
        dead: z.boolean().optional(),
        stuckBits: z.array(stuckBit).optional(),
        phaseStates: states,
        attenuationStates: states,
      }),
    )
    .min(1),
});

const calibrationFile = z
  .strictObject({
    version: version(VERSION),
    kind: z.literal('calibration'),
    method: z.string().optional(),
    virtual: z.boolean().optional(),
    points: z.array(point).min(1),
  })
  .superRefine(({ points }, context) => {
    points.slice(1).forEach((next, i) => {
      const fault = (key: string, message: string): void => {
        context.addIssue({ code: 'custom', message, path: ['points', i + 1, key] });
      };
      if (next.frequencyHz <= points[i].frequencyHz) fault('frequencyHz', 'expected rising frequencies');
      if (shapeOf(next) !== shapeOf(points[i]))
        fault('channels', 'expected the same channels and states at every frequency');
    });
  })
  .transform(({ method, virtual, points }): Calibration => ({ method, ...(virtual && { virtual }), points }));

function shapeOf({ channels }: CalibrationPoint): string {
  return channels.map((one) => `${one.phaseStates?.length}/${one.attenuationStates?.length}`).join();
}

/** A CALIBRATION file: JSON as it is written, or YAML. */
export function readCalibration(source: Source): Calibration {
  // A table of states is too large for the YAML parser, which is needed only for YAML and to find a fault's line.
  const text = decodeText(source, MOST_BYTES);
  const json = parseJson(text);
  const result = calibrationFile.safeParse(json);
  if (result.success) return result.data;
  if (source.content.length <= MOST_YAML_BYTES) return readDocument(source, calibrationFile).value;
  const [{ path, message }] = result.error.issues;
  const problem =
    json === undefined ? 'a file this large must be JSON, and whole' : `${path.join('.')}: ${message}`;
  throw errorAt(source, undefined, problem);
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** JSON with one channel to a line, to a thousandth of a dB and of a degree. */
export function writeCalibration({ method, virtual, points }: Calibration): string {
  const rounded = (_: string, value: unknown): unknown =>
    typeof value === 'number' ? Number(value.toFixed(3)) : value;
  const lines = points.map(({ frequencyHz, channels }) => {
    const rows = channels.map((channel) => `    ${JSON.stringify(channel, rounded)}`);
    return `  {"frequencyHz":${frequencyHz},"channels":[\n${rows.join(',\n')}\n  ]}`;
  });
  const head = JSON.stringify({ version: VERSION, kind: 'calibration', method, virtual }).slice(0, -1);
  const text = `${head},"points":[\n${lines.join(',\n')}\n]}\n`;
  if (text.length > MOST_BYTES) {
    const problem = `it would pass the limit of ${MOST_BYTES / 2 ** 20} MB; sweep fewer points`;
    throw errorAt({ name: 'the calibration', content: '' }, undefined, problem);
  }
  return text;
}
