import { compareNetworks, levelTrace, type NetworkComparison } from '@beambench/analysis';
import type { TextTable } from '@beambench/plots';
import { measuredTerms } from '@beambench/rf';
import { hertz } from '../../reports/comparison.js';
import { fixed } from '../../terminal/text.js';
import type { Compared } from './limits.js';
import { networkViews } from './network-views.js';
import type { Opened } from './open.js';

const HOW_TO_READ =
  'Each difference is measured minus simulated, over the frequencies that both cover, and no offset is taken ' +
  'out. The vector error is the RMS size of the complex difference: a stray signal that strong would explain it.';

export interface NetworkOptions {
  readonly parameter?: string;
  readonly band?: readonly [number, number];
  readonly threshold?: number;
  readonly floor: number;
}

export function compareNetworkFiles(
  measured: Opened<'network'>,
  simulated: Opened<'network'>,
  title: string,
  { parameter, band, threshold, floor }: NetworkOptions,
): Compared {
  const { overlay, ...scores } = compareNetworks(measured.network, simulated.network, {
    parameter,
    bandHz: band,
    thresholdDb: threshold,
    floorDb: floor,
  });
  const [term] = measuredTerms(measured.network).filter(({ name }) => name === scores.parameter);
  const moved = [measured, simulated].filter(({ network }, i) => {
    const used = [overlay.measured, overlay.simulated][i];
    return network.z0ByPointOhm !== undefined || used.z0Ohm.join() !== network.z0Ohm.join();
  });
  return {
    json: { kind: 'networks', ...scores, straySignalDb: scores.vectorErrorDb },
    facts: [
      ['Parameter', scores.parameter],
      ['Resonance shift', hertz(scores.resonanceShiftHz)],
      ['Difference in bandwidth', hertz(scores.bandwidthDifferenceHz)],
      ['Mean level offset', fixed(scores.levelOffsetDb, 2, ' dB')],
      [`RMS error above ${scores.floorDb} dB`, fixed(scores.rmsErrorDb, 2, ' dB')],
      ['Vector error', fixed(scores.vectorErrorDb, 1, ' dB')],
    ],
    tables: [resonanceTable(scores), errorTable(scores)],
    views: networkViews(
      [
        { name: 'Simulated', network: overlay.simulated, term },
        { name: 'Measured', network: overlay.measured, term },
      ],
      `${title}: ${term.name}`,
    ),
    notes: [
      ...[measured, simulated].flatMap(({ path, notes }) => notes.map((note) => `${path}: ${note}`)),
      ...moved.map(
        ({ path }) =>
          `${path} is renormalised to ${overlay.measured.z0Ohm.map((ohms) => fixed(ohms, 1)).join(', ')} Ω`,
      ),
    ],
    howToRead: HOW_TO_READ,
    values: {
      maxRms: scores.rmsErrorDb,
      maxStray: scores.vectorErrorDb,
      maxLevelOffset: scores.levelOffsetDb,
      maxShift: scores.resonanceShiftHz,
      minBandwidth: scores.measured.bandwidthHz,
    },
    maskUnit: 'Hz',
    underMask: () => {
      const { frequenciesHz, levelsDb } = levelTrace(measured.network, term);
      return { x: frequenciesHz, levelsDb };
    },
  };
}

function resonanceTable({
  measured,
  simulated,
}: Pick<NetworkComparison, 'measured' | 'simulated'>): TextTable {
  return {
    heading: ['', 'Resonance', 'Level there', 'From', 'To', 'Bandwidth'],
    rows: Object.entries({ Measured: measured, Simulated: simulated }).map(([name, one]) => [
      name,
      hertz(one.resonanceHz),
      fixed(one.levelDb, 2, ' dB'),
      ...[one.lowerHz, one.upperHz, one.bandwidthHz].map(hertz),
    ]),
  };
}

function errorTable({ terms }: Pick<NetworkComparison, 'terms'>): TextTable {
  return {
    heading: ['', 'Level offset', 'RMS error', 'Worst error', 'RMS phase error', 'Vector error'],
    rows: terms.map((one) => [
      one.parameter,
      ...[one.levelOffsetDb, one.rmsErrorDb, one.worstErrorDb].map((db) => fixed(db, 2, ' dB')),
      fixed(one.rmsPhaseErrorDeg, 1, '°'),
      fixed(one.vectorErrorDb, 1, ' dB'),
    ]),
  };
}
