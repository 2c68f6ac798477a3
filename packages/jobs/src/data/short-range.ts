import { type Beam, sideLobeLevelDb } from '@beambench/kernel';
import { metres } from '../inputs/distance.js';
import { fixed } from '../report/words.js';

/** How far a range may lower the side-lobe level without a note. */
const FLATTERING_DB = 0.5;

/** A short range can fill the first nulls. The highest lobes are then shoulders, which no side-lobe level counts. */
export function rangeNotes(beam: Beam): string[] {
  if (beam.distanceM === undefined) return [];
  const farDb = sideLobeLevelDb({ ...beam, distanceM: undefined });
  if (farDb === null || farDb - (sideLobeLevelDb(beam) ?? -Infinity) < FLATTERING_DB) return [];
  return [
    `at ${metres(beam.distanceM)} the side-lobe level reads too low; in the far field it is ${fixed(farDb, 2, ' dB')}`,
  ];
}
