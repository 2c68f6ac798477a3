import { type ArrayDesign, isPlanar, type MeasuredElement, type PhasedArray } from '@beambench/kernel';
import { metres } from '../../inputs/distance.js';
import { type Block, type Fact, facts } from '../../report/blocks.js';
import { counted, fixed } from '../../report/words.js';
import type { PatternResult } from './figures-of-merit.js';

/** At a finite distance, each figure that is not of that distance says so. */
const ofFarField = (name: string, { distanceM }: PatternResult): string =>
  distanceM === undefined ? name : `${name} (far field)`;

export function beamFacts(
  result: PatternResult,
  design: ArrayDesign,
  array: PhasedArray,
  limitDb: number,
): Block {
  const { peakPhiDeg, sllDb, farFieldSllDb, farFieldM, activeReflection: reflection } = result;
  const plane = peakPhiDeg === undefined ? '' : ` at φ = ${fixed(peakPhiDeg, 1, '°')}`;
  return facts(
    ...settingFacts(result, design),
    ['Peak', fixed(result.peakDeg, 2, '°') + plane],
    ['Side-lobe level', sllText(sllDb)],
    farFieldSllDb !== undefined && [ofFarField('Side-lobe level', result), sllText(farFieldSllDb)],
    ['Half-power width', fixed(result.hpbwDeg, 2, '°')],
    ...levelFacts(result),
    ['Scan loss', fixed(result.scanLossDb, 2, ' dB')],
    [ofFarField(`Max scan at ${limitDb} dB`, result), scanText(result.maxScanDeg, array)],
    farFieldM !== undefined && ['Far field beyond', `${Number(farFieldM.toPrecision(3))} m`],
    design.element.kind === 'measured' && ['Element patterns', elementText(design.element)],
    reflection && [
      'Active reflection',
      `${fixed(reflection.worstDb, 1)} dB at worst, ${fixed(reflection.totalDb, 1)} dB in all`,
    ],
  );
}

export function channelFacts(result: PatternResult, design: ArrayDesign): Block {
  return facts(
    ...settingFacts(result, design),
    ['Peak nearest broadside', fixed(result.peakDeg, 2, '°')],
    ['Half-power width', fixed(result.hpbwDeg, 2, '°')],
    ...levelFacts(result),
  );
}

export function budgetTable(result: PatternResult): Block {
  return (
    result.losses && {
      heading: [ofFarField('Loss budget', result), 'dB', 'From'],
      rows: [
        ['Directivity', fixed(result.directivityDbi, 2), 'model'],
        ...result.losses.map(({ part, lossDb, isGiven }) => [
          part,
          fixed(-lossDb, 2),
          isGiven ? 'file' : 'model',
        ]),
        ['Gain', fixed(result.gainDbi, 2), ''],
      ],
    }
  );
}

function settingFacts(
  { elements, channels, taper, distanceM }: PatternResult,
  { column }: ArrayDesign,
): (Fact | false)[] {
  const each = column ? ` (columns of ${column.patches})` : '';
  return [
    ['Array', `${counted(elements, 'element')}${each}, ${counted(channels, 'channel')}`],
    taper !== undefined && ['Taper', taper],
    distanceM !== undefined && ['Seen from', `${metres(distanceM)}, unless marked as far field`],
  ];
}

function levelFacts(result: PatternResult): (Fact | false)[] {
  const { directivityDbi, peakDb } = result;
  if (directivityDbi === null)
    return [
      ['Peak level', `${fixed(peakDb, 2)} dB in the files' reference; single cuts give no directivity`],
    ];
  return [
    peakDb !== undefined && ['Peak level', `${fixed(peakDb, 2)} dBi, as this range would report it`],
    [ofFarField('Directivity', result), fixed(directivityDbi, 2, ' dBi')],
  ];
}

/** What was assumed of the files. */
function elementText({ patterns, origin, smoothingDeg, source }: MeasuredElement): string {
  const isTurned =
    origin === 'antenna' && new Set(patterns[0][0].phiDeg.map((phi) => Math.abs(phi % 180))).size === 1;
  return [
    `${patterns.length}, ${origin === 'array' ? 'whose phases hold the positions' : 'moved to each position'}`,
    ...(isTurned ? ['one cut stands for every plane'] : []),
    ...(smoothingDeg ? [`smoothed over ${smoothingDeg}°`] : []),
    `polarisation: ${String(source?.polarisation)}`,
  ].join('; ');
}

function sllText(sllDb: number | null): string {
  return sllDb === null ? 'no side lobe' : fixed(sllDb, 2, ' dB');
}

function scanText(maxScanDeg: number | null | undefined, array: PhasedArray): string {
  if (maxScanDeg === undefined) return 'slow for an array this large; give --sll to find it';
  if (maxScanDeg === null) return 'none: broadside misses the limit';
  return fixed(maxScanDeg, 1, isPlanar(array) ? '°, over the whole cone' : '°');
}
