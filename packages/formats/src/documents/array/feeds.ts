import { dbToAmplitude, type Feed, THESIS_DEFAULTS } from '@beambench/kernel';
import { z } from 'zod';
import { parseNumber } from '../../quantities.js';
import { angle, number, quantity, scalar, whole } from '../fields.js';
import type { Reader } from './reader.js';

const order = z.array(whole(1, 4096)).min(1);
const label = whole(0, 1e9);
const excitation = z.enum(['uniform-current', 'equal-power']).default(THESIS_DEFAULTS.excitation);

/** An amplitude, or a loss such as `2 dB`. Data sheets write a loss with either sign. */
export function parseAmplitude(input: string | number): number {
  return /db\s*$/i.test(String(input))
    ? dbToAmplitude(-Math.abs(parseNumber(input, 'dB')))
    : parseNumber(input);
}

const transmission = quantity(parseAmplitude);

const positions = z.array(z.tuple([scalar, scalar], 'expected [x, y]')).min(1);

export const ports = z.array(whole(1, 1e4)).min(1);

export const feed = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('grouped'), order, spacings: z.array(scalar).optional(), excitation }),
  z.strictObject({
    kind: z.literal('uniform'),
    groups: whole(1, 4096),
    size: whole(1, 4096).default(1),
    excitation,
  }),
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
  z.strictObject({
    kind: z.literal('network'),
    file: z.string(),
    inputs: ports,
    outputs: ports,
    positions: positions.optional(),
    excitation: excitation.unwrap().default('equal-power'),
  }),
]);

export function toFeed(written: z.output<typeof feed>, { wavelengths, network }: Reader): Feed {
  const placed = (pairs: z.output<typeof positions>): Record<'x' | 'y', number[]> => {
    const [x, y] = [0, 1].map((axis) =>
      pairs.map((pair, i) => wavelengths(pair[axis], 'feed', 'positions', i)),
    );
    return { x, y };
  };
  switch (written.kind) {
    case 'uniform':
      return {
        kind: 'grouped',
        order: Array<number>(written.groups).fill(written.size),
        excitation: written.excitation,
      };
    case 'network':
      return {
        ...written,
        ...network(written.file, 'feed', 'file'),
        positions: written.positions && placed(written.positions),
      };
    case 'grouped': {
      const { spacings, ...rest } = written;
      const spacingsWavelengths = spacings?.map((length, i) => wavelengths(length, 'feed', 'spacings', i));
      return { ...rest, ...(spacingsWavelengths && { spacingsWavelengths }) };
    }
    case 'free': {
      const { positions, ...rest } = written;
      return { ...rest, ...placed(positions) };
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
  const paired = (x: readonly number[], y: readonly number[]): number[][] => x.map((_, i) => [x[i], y[i]]);
  switch (feed.kind) {
    case 'network': {
      const { network: _, positions, ...rest } = feed;
      return { ...rest, positions: positions && paired(positions.x, positions.y) };
    }
    case 'grouped': {
      const { spacingsWavelengths, ...rest } = feed;
      return { ...rest, ...(spacingsWavelengths && { spacings: spacingsWavelengths }) };
    }
    case 'free': {
      const { x, y, ...rest } = feed;
      return { ...rest, positions: paired(x, y) };
    }
    case 'interwoven': {
      const { lineDeg, ...rest } = feed;
      return { ...rest, line: lineDeg };
    }
    default:
      return feed;
  }
}
