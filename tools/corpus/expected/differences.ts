export type Facts = Readonly<Record<string, unknown>>;

/** Keys that describe a file in words, or state what is in its text and not in its data. */
const DESCRIPTIVE = new Set([
  ...['note', 'quantity', 'units', 'section', 'scikitRfRefuses', 'layoutOnly', 'notAPattern', 'headerGain'],
  ...['parameter', 'sEntries', 'z0Declared', 'data', 'icomp', 'icut', 'frequencyFromUpstreamNameHz'],
]);

/** By key. Integrals are by other methods than ours, and levels and angles were rounded to four decimals. */
const TOLERANCES: readonly (readonly [key: RegExp, tolerance: number])[] = [
  [/directivityDbi/i, 0.15],
  [/efficiency|radiatedPowerW/, 0.005],
  [/Dbi?(ByFrequency)?\b|Deg\b|level|Maxima/i, 1e-3],
];

/** Where `found` departs from `expected`. A key that nothing was found for is a fault too. */
export function differences(found: unknown, expected: unknown, key = ''): string[] {
  if (typeof expected === 'object' && expected !== null && typeof found === 'object' && found !== null) {
    if (Array.isArray(expected) && (found as unknown[]).length !== expected.length)
      return [`${key} has ${(found as unknown[]).length} entries, not ${expected.length}`];
    return Object.entries(expected)
      .filter(([name]) => !DESCRIPTIVE.has(name))
      .flatMap(([name, value]) => differences((found as Facts)[name], value, `${key}${key && '.'}${name}`));
  }
  const isNear =
    typeof expected === 'number' &&
    typeof found === 'number' &&
    Math.abs(found - expected) <=
      (TOLERANCES.find(([pattern]) => pattern.test(key))?.[1] ?? 1e-10 * Math.max(1, Math.abs(expected)));
  return isNear || found === expected
    ? []
    : [`${key} is ${JSON.stringify(found)}, not ${JSON.stringify(expected)}`];
}
