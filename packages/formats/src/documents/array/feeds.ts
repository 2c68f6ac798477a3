import { dbToAmplitude, type Feed, THESIS_DEFAULTS } from '@beambench/kernel';
import { z } from 'zod';
import { parseNumber } from '../../quantities.js';
import { angle, number, quantity, scalar, whole } from '../fields.js';

/** Reads a length at a path of the file, which needs the file's frequency. */
export type Wavelengths = (length: string | number, ...path: PropertyKey[]) => number;

const order = z.array(whole(1, 4096)).min(1);
const label = whole(0, 1e9);
const excitation = z.enum(['uniform-current', 'equal-power']).default(THESIS_DEFAULTS.excitation);

/** An amplitude, or a loss such as `2 dB`. Data sheets write a loss with either sign. */
const transmission = quantity((input) =>
  /db\s*$/i.test(String(input)) ? dbToAmplitude(-Math.abs(parseNumber(input, 'dB'))) : parseNumber(input),
);

const positions = z.array(z.tuple([scalar, scalar], 'expected [x, y]')).min(1);

export const feed = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('grouped'), order, spacings: z.array(scalar).optional(), excitation }),
  z.strictObject({ kind: z.literal('grid'), order, orderY: order.optional(), excitation }),
  z.strictObject({ kind: z.literal('tiling'), map: z.array(z.array(label.nullable())).min(1), excitation }),
  z.strictObject({ kind: z.literal('free'), positions, channels: z.array(label).optional(), excitation }),
  z.strictObject({
    kind: z.literal('interwoven'),
    inputs: number(),
    tau: transmission,
    gamma: transmission.optional(),
    alpha: transmission,
    antennasPerOutput: number().default(1),
    line: angle.optional(),
  }),
]);

export function toFeed(written: z.output<typeof feed>, wavelengths: Wavelengths): Feed {
  switch (written.kind) {
    case 'grouped': {
      const { spacings, ...rest } = written;
      const spacingsWavelengths = spacings?.map((length, i) => wavelengths(length, 'feed', 'spacings', i));
      return { ...rest, ...(spacingsWavelengths && { spacingsWavelengths }) };
    }
    case 'free': {
      const { positions, ...rest } = written;
      const [x, y] = [0, 1].map((axis) =>
        positions.map((position, i) => wavelengths(position[axis], 'feed', 'positions', i)),
      );
      return { ...rest, x, y };
    }
    case 'interwoven': {
      const { line, ...rest } = written;
      return { ...rest, ...(line !== undefined && { lineDeg: line }) };
    }
    default:
      return written;
  }
}

export function fromFeed(feed: Feed): object {
  switch (feed.kind) {
    case 'grouped': {
      const { spacingsWavelengths, ...rest } = feed;
      return { ...rest, ...(spacingsWavelengths && { spacings: spacingsWavelengths }) };
    }
    case 'free': {
      const { x, y, ...rest } = feed;
      return { ...rest, positions: x.map((_, i) => [x[i], y[i]]) };
    }
    case 'interwoven': {
      const { lineDeg, ...rest } = feed;
      return { ...rest, line: lineDeg };
    }
    default:
      return feed;
  }
}
