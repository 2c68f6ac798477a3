import { highest, lowest } from '@beambench/kernel';
import { measuredTerms, type Network, type Term } from '@beambench/rf';
import { levelTrace } from './compare-networks.js';
import { type Resonance, resonanceOf } from './resonance.js';

/** The resonance is a reflection's deepest dip, with its −10 dB band, or a transmission's peak, with its 3 dB band. */
export interface TermSummary extends Resonance {
  readonly parameter: string;
  readonly leastDb: number;
  readonly mostDb: number;
}

/** By default, of each term that holds data. */
export function networkSummary(
  network: Network,
  terms: readonly Term[] = measuredTerms(network),
): TermSummary[] {
  return terms.map((term) => {
    const trace = levelTrace(network, term);
    return {
      parameter: term.name,
      leastDb: lowest(trace.levelsDb),
      mostDb: highest(trace.levelsDb),
      ...resonanceOf(term, trace),
    };
  });
}
