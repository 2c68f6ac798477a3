import { formatFrequency } from '@beambench/formats';
import type { FamilyDesign } from '@beambench/kernel';
import type { Table } from '../../report/blocks.js';
import { fixed, orderText, percent } from '../../report/words.js';
import { sideLobeText } from '../blocks.js';
import type { FewestInput } from './input.js';

function feedText({ design: { feed } }: FamilyDesign): string {
  if (feed.kind === 'interwoven') return `1:${2 * feed.antennasPerOutput}, τ ${feed.tau}, α ${feed.alpha}`;
  if (feed.kind !== 'grouped') return feed.kind;
  return new Set(feed.order).size === 1 ? `groups of ${feed.order[0]}` : orderText(feed.order);
}

function yieldText({ yield: found }: FamilyDesign): string {
  if (!found) return '';
  return `${percent(found.share)} (${found.interval.map((end) => fixed(100 * end, 1)).join(' to ')})`;
}

/** A column for each design, and one for the limits. */
export function sideBySide(designs: readonly FamilyDesign[], input: FewestInput): Table {
  const { scanDeg, bandHz } = input;
  const row = (name: string, cell: (design: FamilyDesign) => string, limit = ''): string[] => [
    name,
    ...designs.map(cell),
    limit,
  ];
  return {
    heading: [
      bandHz?.map(formatFrequency).join(' to ') ?? '',
      ...designs.map(({ family }) => family),
      'Limit',
    ],
    rows: [
      row('Phase shifters', ({ shifters }) => String(shifters)),
      row(
        'Elements',
        ({ elements, design }) => `${elements} at ${Number(design.spacingWavelengths.toFixed(4))} λ`,
      ),
      row('Feed', feedText),
      row('Taper edge', ({ design: { taper } }) =>
        taper.kind === 'raised-cosine' ? String(taper.edge) : taper.kind,
      ),
      row('Worst SLL', ({ sllDb }) => sideLobeText(sllDb), `${input.sllDb} dB`),
      row('Beamwidth at 0°', ({ beamwidthDeg }) => fixed(beamwidthDeg, 2, '°'), `${input.beamwidthDeg}°`),
      row(`Peak at ${scanDeg}°`, ({ price }) => fixed(price.peakDeg, 2, '°')),
      row(`Beamwidth at ${scanDeg}°`, ({ price }) => fixed(price.hpbwDeg, 2, '°')),
      row(`Directivity at ${scanDeg}°`, ({ price }) => fixed(price.directivityDbi, 2, ' dBi')),
      row('Scan loss', ({ price }) => fixed(price.scanLossDb, 2, ' dB')),
      row('Feed loss at 0°', ({ feedLossDb }) => fixed(feedLossDb.broadside, 2, ' dB')),
      row(`Feed loss at ${scanDeg}°`, ({ feedLossDb }) => fixed(feedLossDb.scanned, 2, ' dB')),
      row('Worst total loss', ({ totalLossDb }) => fixed(totalLossDb, 2, ' dB'), `${input.lossDb} dB`),
      ...(input.yield === undefined ? [] : [row('Yield (95 % interval)', yieldText, percent(input.yield))]),
    ],
  };
}
