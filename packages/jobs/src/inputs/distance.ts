import { parseLengthM } from '@beambench/formats';
import { z } from 'zod';
import { withTraits } from '../engine/fields.js';
import { type Kind, reading } from './values.js';

/** In metres. A program's number is in metres already, but text needs its unit: a bare 25 could be feet. */
export const distance: Kind<number> = withTraits(
  z
    .union([z.number(), z.string()], { error: 'give a number of metres, or text such as 7.5m' })
    .transform(reading((given) => parseLengthM(typeof given === 'number' ? `${given} m` : given))),
  { value: 'LENGTH' },
);

/** As reports write it: 25 ft is "7.62 m". */
export function metres(distanceM: number): string {
  return `${Number(distanceM.toPrecision(6))} m`;
}
