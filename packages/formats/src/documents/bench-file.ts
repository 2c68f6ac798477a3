import { stringify } from 'yaml';
import { z } from 'zod';
import type { Source } from '../text.js';
import { beamformer } from './bench/beamformer.js';
import { bias } from './bench/bias.js';
import { positioner } from './bench/positioner.js';
import { vna } from './bench/vna.js';
import { readDocument } from './document.js';
import { version } from './fields.js';

const VERSION = 1;

const benchFile = z.strictObject({
  version: version(VERSION),
  beamformer: beamformer.optional(),
  bias: bias.optional(),
  vna: vna.optional(),
  positioner: positioner.optional(),
});

/** A BENCH file with its quantities in fixed units. It names only the roles that a job needs. */
export interface Bench extends z.output<typeof benchFile> {
  /** Its name, for messages. */
  readonly source: string;
  /** Its contents as they were written. */
  readonly written: unknown;
}

export function readBench(source: Source): Bench {
  const { value, written } = readDocument(source, benchFile);
  return { ...value, source: source.name, written };
}

/** From plain data in the file's own form. */
export function writeBench(contents: object): string {
  return stringify(contents, { lineWidth: 0 });
}
