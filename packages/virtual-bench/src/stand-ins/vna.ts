import type { Entries } from '@beambench/instruments/keys';
import { highest, lowest } from '@beambench/kernel';
import { type Response, virtualAnalyser } from '../analysers/index.js';
import type { Plugs } from './plugs.js';

/**
 * It takes whatever sweep the entry asks for, since the limits of the user's own model are not known. If the entry
 * leaves that to the front panel, it is found sweeping over `wantedHz`.
 */
export function standInVna(
  entry: Entries['vna'],
  plugs: Plugs,
  response: Response,
  wantedHz: readonly number[],
): void {
  const isLeftToPanel = entry.startHz === undefined && wantedHz.length > 0;
  const foundHz = isLeftToPanel ? ([0.99 * lowest(wantedHz), 1.01 * highest(wantedHz)] as const) : undefined;
  plugs.device(entry.address, virtualAnalyser(entry.driver, response, { ...entry, foundHz }));
}
