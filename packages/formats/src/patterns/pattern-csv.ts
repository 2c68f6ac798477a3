import type { Pattern } from '@beambench/kernel';

/** Our own pattern CSV. The heading marks the format: a change of meaning would come with new column names. */
export function writePatternCsv(patterns: readonly Pattern[]): string {
  const hasPhase = patterns.every(({ phaseDeg }) => phaseDeg);
  const hasPhi = patterns.some(({ phiDeg }) => phiDeg.some((phi) => phi !== 0));
  const hasFrequency = patterns.every(({ frequencyHz }) => frequencyHz !== undefined);
  const present = [true, true, hasPhase, hasPhi, hasFrequency];
  const row = (cells: readonly (string | number | undefined)[]): string =>
    `${cells.filter((_, i) => present[i]).join(',')}\n`;

  let csv = row(['theta_deg', 'level_db', 'phase_deg', 'phi_deg', 'frequency_hz']);
  for (const { thetaDeg, levelDb, phaseDeg, phiDeg, frequencyHz } of patterns) {
    for (let i = 0; i < thetaDeg.length; i++) {
      csv += row([
        ...[thetaDeg[i], levelDb[i], phaseDeg?.[i] ?? 0, phiDeg[i]].map((value) => Number(value.toFixed(6))),
        frequencyHz,
      ]);
    }
  }
  return csv;
}
