import type { Bench } from '@beambench/formats';
import { type Response, virtualAnalyser } from '@beambench/virtual-bench';
import type { Plugs } from './stand-in-board.js';

/** It takes whatever sweep the entry asks for, since the limits of the user's own model are not known. */
export function standInVna(entry: NonNullable<Bench['vna']>, plugs: Plugs, response: Response): void {
  plugs.device(entry.address, virtualAnalyser(entry.driver, response, entry));
}
