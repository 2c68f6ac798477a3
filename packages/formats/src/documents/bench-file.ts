import { stringify } from 'yaml';
import { z } from 'zod';
import type { Source } from '../text.js';
import { beamformer } from './bench/beamformer.js';
import { bias } from './bench/bias.js';
import { positioner } from './bench/positioner.js';
import { vna } from './bench/vna.js';
import { readDocument } from './document.js';
import { length, version } from './fields.js';

const VERSION = 1;

export const benchFile = z
  .strictObject({
    version: version(VERSION),
    /** Its instruments are stand-ins, and every result says so. */
    virtual: z.boolean().optional(),
    distance: length.optional(),
    beamformer: beamformer.optional(),
    bias: bias.optional(),
    vna: vna.optional(),
    positioner: positioner.optional(),
  })
  .superRefine(({ beamformer, bias }, context) => {
    if (beamformer?.driver !== 'voltage-controlled') return;
    const { volts } = beamformer.phase;
    const short = bias?.channels.find(({ minVolts, maxVolts }) =>
      volts.some((v) => v < minVolts || v > maxVolts),
    );
    const message = short
      ? `the curve passes the limits of bias channel "${short.name}", ${short.minVolts} V to ${short.maxVolts} V; leave those rows out`
      : 'these shifters need a bias role, with a channel for each';
    if (short || !bias) context.addIssue({ code: 'custom', path: ['beamformer', 'phase', 'volts'], message });
  });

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
  const { distance, ...roles } = value;
  return { ...roles, ...(distance !== undefined && { distanceM: distance }), source: source.name, written };
}

/** From plain data in the file's own form. */
export function writeBench(contents: object): string {
  return stringify(contents, { lineWidth: 0 });
}
