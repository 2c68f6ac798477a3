import { checkRoles, roles } from '@beambench/instruments/keys';
import { stringify } from 'yaml';
import { z } from 'zod';
import type { Source } from '../text.js';
import { readDocument } from './document.js';
import { length, version } from './fields.js';

const VERSION = 1;

export const benchFile = z
  .strictObject({
    version: version(VERSION),
    /** Its instruments are stand-ins, and every result says so. */
    virtual: z.boolean().optional(),
    distance: length.optional(),
    beamformer: roles.beamformer.optional(),
    bias: roles.bias.optional(),
    vna: roles.vna.optional(),
    positioner: roles.positioner.optional(),
  })
  .superRefine(checkRoles);

/** A BENCH file with its quantities in fixed units. It names only the roles that a job needs. */
export interface Bench extends Omit<z.output<typeof benchFile>, 'distance'> {
  /** The file's `distance`, from the array's centre to the probe. Without it, the range is taken to be far field. */
  readonly distanceM?: number;
  /** Its name, for messages. */
  readonly source: string;
  /** Its contents as they were written. */
  readonly written: unknown;
}

export function readBench(source: Source): Bench {
  const { value, written } = readDocument(source, benchFile);
  const { distance, ...entries } = value;
  return { ...entries, ...(distance !== undefined && { distanceM: distance }), source: source.name, written };
}

/** From plain data in the file's own form. */
export function writeBench(contents: object): string {
  return stringify(contents, { lineWidth: 0 });
}
