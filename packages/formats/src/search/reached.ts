// What each beam of a table reaches, against the limits that it was synthesised for.
import type { SynthesizedBeam } from '@beambench/kernel';
import { z } from 'zod';

export interface BeamReached extends Pick<
  SynthesizedBeam,
  'scanDeg' | 'sllDb' | 'nulls' | 'masks' | 'misses'
> {
  /** The peak's angle less the scan. */
  readonly pointingErrorDeg: number;
  /** Against plain steering. Null where the element patterns give no directivity. */
  readonly directivityLostDb: number | null;
  /** In its place: the peak level lost, for the same power into the elements. */
  readonly peakLostDb?: number;
}

const levels = { levelDb: z.number(), reachedDb: z.number().nullable() };

export const beamReached = z.object({
  scanDeg: z.number(),
  sllDb: z.number().nullable(),
  pointingErrorDeg: z.number(),
  directivityLostDb: z.number().nullable(),
  peakLostDb: z.number().optional(),
  nulls: z.array(z.object({ atDeg: z.number(), ...levels })).optional(),
  masks: z.array(z.object({ fromDeg: z.number(), toDeg: z.number(), ...levels })).optional(),
  misses: z.array(z.enum(['side lobes', 'pointing', 'directivity', 'mask', 'null'])),
});

export function reachedBy(beam: SynthesizedBeam, hasDirectivity: boolean): BeamReached {
  const { scanDeg, sllDb, peakDeg, directivityLostDb, nulls, masks, misses } = beam;
  return {
    scanDeg,
    sllDb,
    pointingErrorDeg: peakDeg - scanDeg,
    ...(hasDirectivity ? { directivityLostDb } : { directivityLostDb: null, peakLostDb: directivityLostDb }),
    ...(nulls && { nulls }),
    ...(masks && { masks }),
    misses,
  };
}

/** Each cell under its heading. A figure that does not exist is left empty. */
export function reachedCells(beam: BeamReached): Map<string, string> {
  const { nulls = [], masks = [] } = beam;
  const cell = (heading: string, figure?: number | null): [string, string] => [
    heading,
    typeof figure === 'number' ? String(Number(figure.toFixed(3)) + 0) : '',
  ];
  return new Map([
    cell('sll_db', beam.sllDb),
    cell('pointing_error_deg', beam.pointingErrorDeg),
    beam.directivityLostDb === null
      ? cell('peak_lost_db', beam.peakLostDb)
      : cell('directivity_lost_db', beam.directivityLostDb),
    ...nulls.map(({ atDeg, reachedDb }) => cell(`null_${atDeg}_db`, reachedDb)),
    ...masks.map(({ fromDeg, toDeg, reachedDb }) => cell(`mask_${fromDeg}_${toDeg}_db`, reachedDb)),
    ['misses', beam.misses.join(' and ')],
  ]);
}
