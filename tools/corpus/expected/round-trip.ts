import {
  type DataFile,
  readData,
  readPatterns,
  writeNetworkCsv,
  writePatternCsv,
  writeTouchstone,
} from '@beambench/formats';

/** Our pattern CSV keeps six decimals. */
const TOLERANCE = 1e-6;

/** The first key at which `copy` lacks something that `original` has. */
function departure(copy: unknown, original: unknown, key: string): string | undefined {
  if (original === undefined || copy === original) return undefined;
  if (typeof original === 'number') return Math.abs(Number(copy) - original) <= TOLERANCE ? undefined : key;
  if (typeof original !== 'object' || typeof copy !== 'object' || !original || !copy) return key;
  if ('length' in original && (copy as typeof original).length !== original.length) return `${key}.length`;
  for (const [name, value] of Object.entries(original)) {
    const found = departure((copy as Record<string, unknown>)[name], value, `${key}.${name}`);
    if (found) return found;
  }
  return undefined;
}

/** What `convert` writes must read back the same. */
export function roundTripFaults(data: DataFile): string[] {
  const trips: (string | undefined)[] = [];
  const trip = (name: string, content: string, original: object): void => {
    trips.push(departure(readData({ name, content }), original, name));
  };
  if (data.kind === 'pattern') {
    const content = writePatternCsv(data.patterns, { withQuantity: true });
    trips.push(departure(readPatterns({ name: 'copy.csv', content }), data.patterns, 'copy.csv'));
  } else if (data.kind === 'sweep') {
    const steps = data.sweep.steps.map((step) => ({ ...step, name: undefined }));
    trip('copy.csv', writeNetworkCsv(data.sweep), { sweep: { ...data.sweep, steps } });
  } else if (data.kind === 'network') {
    const { network } = data;
    trip('copy.csv', writeNetworkCsv(network), {
      network: { ...network, noise: undefined, modes: undefined },
    });
    if (!network.isMagnitudeOnly) {
      trip(`copy.s${network.ports}p`, writeTouchstone(network), { network });
      trip('copy.ts', writeTouchstone(network, { version: 2, format: 'MA' }), { network });
    }
  }
  return trips.flatMap((key) => (key ? [`${key} does not read back the same`] : []));
}
