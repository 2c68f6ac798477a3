import type { Pattern } from '@beambench/kernel';

type Cell = string | number | undefined;
type CsvColumn = readonly [name: string, cell: (pattern: Pattern, sample: number) => Cell];

/**
 * Our own pattern CSV. The heading marks the format: a change of meaning would come with new column names.
 * `withQuantity` adds a column of text that says what the levels are.
 */
export function writePatternCsv(patterns: readonly Pattern[], { withQuantity = false } = {}): string {
  const polarisations = new Set(
    patterns.flatMap(({ components = [] }) => components.map((one) => one.polarisation)),
  );
  const optional: CsvColumn[] = [
    ['phase_deg', ({ phaseDeg }, i) => rounded(phaseDeg?.[i])],
    ...(patterns.some(({ phiDeg }) => phiDeg.some((phi) => phi !== 0))
      ? [['phi_deg', ({ phiDeg }, i) => rounded(phiDeg[i])] satisfies CsvColumn]
      : []),
    ['frequency_hz', ({ frequencyHz }) => frequencyHz],
    ...[...polarisations].flatMap((name) =>
      (['levelDb', 'phaseDeg'] as const).map((key): CsvColumn => [
        `e_${name}_${key === 'levelDb' ? 'db' : 'phase_deg'}`,
        ({ components }, i) => rounded(components?.find((one) => one.polarisation === name)?.[key]?.[i]),
      ]),
    ),
    ['incident_w', ({ incidentPowerW }) => incidentPowerW],
    ['quantity', ({ quantity }) => (withQuantity && quantity !== 'level' ? quantity : undefined)],
    ['label', ({ label }) => label && textCell(label)],
  ];
  const columns: CsvColumn[] = [
    ['theta_deg', ({ thetaDeg }, i) => rounded(thetaDeg[i])],
    ['level_db', ({ levelDb }, i) => rounded(levelDb[i])],
    ...optional.filter(([, cell]) => patterns.some((pattern) => cell(pattern, 0) !== undefined)),
  ];

  let csv = `${columns.map(([name]) => name).join(',')}\n`;
  for (const pattern of patterns) {
    for (let i = 0; i < pattern.thetaDeg.length; i++)
      csv += `${columns.map(([, cell]) => cell(pattern, i)).join(',')}\n`;
  }
  return csv;
}

function rounded(value: number | undefined): Cell {
  return value === undefined ? undefined : Number(value.toFixed(6));
}

/** The apostrophe keeps a spreadsheet from running it as a formula. */
export function textCell(text: string): string {
  const safe = text.replace(/\s/g, ' ').replace(/^(?= *[=+@'-])/, "'");
  return /[",;|]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}
