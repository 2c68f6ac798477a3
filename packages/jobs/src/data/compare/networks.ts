import { compareNetworks, levelTrace, type NetworkComparison } from '@beambench/analysis';
import type { TextTable } from '@beambench/plots';
import { measuredTerms } from '@beambench/rf';
import { onPage } from '../../report/blocks.js';
import { fixed } from '../../report/words.js';
import { networkViews } from '../network-views.js';
import type { Opened } from '../open.js';
import { figures, hertz, longTable } from '../views.js';
import type { CompareInput } from './input.js';
import type { Compared } from './limits.js';

const HOW_TO_READ =
  'Each difference is measured minus simulated, over the frequencies that both cover, and no offset is taken ' +
  'out. The vector error is the RMS size of the complex difference: a stray signal that strong would explain it.';

export interface NetworksResult extends Omit<NetworkComparison, 'overlay'> {
  readonly kind: 'networks';
  /** The vector error, under the name that patterns have for it. */
  readonly straySignalDb: NetworkComparison['vectorErrorDb'];
}

export function compareNetworkFiles(
  measured: Opened<'network'>,
  simulated: Opened<'network'>,
  title: string,
  { parameter, bandHz, thresholdDb, floorDb }: CompareInput,
): Compared<NetworksResult> {
  const options = { parameter, bandHz, thresholdDb, floorDb };
  const { overlay, ...scores } = compareNetworks(measured.network, simulated.network, options);
  const [term] = measuredTerms(measured.network).filter(({ name }) => name === scores.parameter);
  const moved = [measured, simulated].filter(({ network }, i) => {
    const used = [overlay.measured, overlay.simulated][i];
    return network.z0ByPointOhm !== undefined || used.z0Ohm.join() !== network.z0Ohm.join();
  });
  const notes = [
    ...[measured, simulated].flatMap(({ path, notes }) => notes.map((note) => `${path}: ${note}`)),
    ...moved.map(
      ({ path }) =>
        `${path} is renormalised to ${overlay.measured.z0Ohm.map((ohms) => fixed(ohms, 1)).join(', ')} Ω`,
    ),
  ];
  const traces = [
    { name: 'Simulated', network: overlay.simulated, term },
    { name: 'Measured', network: overlay.measured, term },
  ];
  return {
    result: { kind: 'networks', ...scores, straySignalDb: scores.vectorErrorDb, notes },
    facts: [
      ['Parameter', scores.parameter],
      ['Resonance shift', hertz(scores.resonanceShiftHz)],
      ['Difference in bandwidth', hertz(scores.bandwidthDifferenceHz)],
      ['Mean level offset', fixed(scores.levelOffsetDb, 2, ' dB')],
      [`RMS error above ${scores.floorDb} dB`, fixed(scores.rmsErrorDb, 2, ' dB')],
      ['Vector error', fixed(scores.vectorErrorDb, 1, ' dB')],
    ],
    blocks: [
      ...figures(networkViews(traces, `${title}: ${term.name}`)),
      resonanceTable(scores),
      longTable(errorTable(scores)),
      onPage(() => [HOW_TO_READ]),
    ],
    values: {
      maxRmsDb: scores.rmsErrorDb,
      maxStrayDb: scores.vectorErrorDb,
      maxLevelOffsetDb: scores.levelOffsetDb,
      maxShiftHz: scores.resonanceShiftHz,
      minBandwidthHz: scores.measured.bandwidthHz,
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
