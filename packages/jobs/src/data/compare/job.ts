import { InputError } from '@beambench/kernel';
import { defineJob } from '../../engine/job.js';
import { facts, note } from '../../report/blocks.js';
import { asFigure, asPage } from '../../report/page.js';
import { PATTERN_CHOICES } from '../choose.js';
import { HOLDS, open, type Opened, refuseUnused } from '../open.js';
import type { Noted } from '../views.js';
import { type CompareInput, compareInput, forPatterns } from './input.js';
import { type Compared, judge, type Check } from './limits.js';
import { compareNetworkFiles, type NetworksResult } from './networks.js';
import { comparePatternFiles, type PatternsResult } from './patterns.js';
import type { Model } from './simulation.js';

const FOR_PATTERNS = [
  ...PATTERN_CHOICES,
  ...(Object.keys(forPatterns) as (keyof typeof forPatterns)[]),
  'simulatedFrequencyHz',
  'simulatedLabel',
  'maskAbsolute',
] as const;

export type CompareResult = Noted<NetworksResult | PatternsResult> & {
  readonly limits: readonly Check[];
  readonly passed: boolean;
};

export default defineJob({
  input: compareInput,

  run(input) {
    const title = `${input.measured.shortName} against ${input.simulated.shortName}`;
    const compared = compare(open(input.measured, input), simulationOf(input), title, input);
    const verdict = judge(compared, input);
    const { limits, passed } = verdict;
    const result: CompareResult = { ...compared.result, limits, passed };
    return { result, isMet: passed, title, compared, verdict };
  },

  report: ({ result: { limits, passed, notes }, title, compared, verdict }) => ({
    title,
    blocks: [
      facts(limits.length > 0 && ['Result', passed ? 'pass' : 'FAIL'], ...compared.facts),
      ...notes.map(note),
      verdict.table,
      ...compared.blocks,
      verdict.figure,
    ],
  }),

  outputs: { out: { ...asFigure(({ plot }: CompareInput) => plot), ...asPage } },
});

function simulationOf(input: CompareInput): Opened | Model {
  const { simulated, scanDeg, simulatedFormat: format, simulatedColumns: columns } = input;
  const { name: path, value } = simulated;
  if (!('feed' in value)) return open({ ...simulated, value }, { ...input, format, columns });
  if (scanDeg === undefined)
    throw new InputError(`${path} is an ARRAY file, so say with --scan where it was steered`);
  return { kind: 'array', path, design: value, scanDeg };
}

function compare(
  measured: Opened,
  simulated: Opened | Model,
  title: string,
  input: CompareInput,
): Compared<NetworksResult | PatternsResult> {
  if (measured.kind === 'network' && simulated.kind === 'network') {
    refuseUnused(input, FOR_PATTERNS, 'networks');
    return compareNetworkFiles(measured, simulated, title, input);
  }
  if (measured.kind === 'pattern' && (simulated.kind === 'pattern' || simulated.kind === 'array')) {
    refuseUnused(input, ['bandHz', 'thresholdDb'], 'patterns');
    return comparePatternFiles(measured, simulated, title, input);
  }
  for (const file of [measured, simulated]) {
    if (file.kind === 'sweep')
      throw new InputError(`${file.path} is a sweep; choose one network with --step`);
    if (file.kind === 'curves') throw new InputError(`${file.path}: ${file.notes.join('; ')}`);
  }
  const other = simulated.kind === 'array' ? 'an array' : HOLDS[simulated.kind];
  throw new InputError(
    `${measured.path} holds ${HOLDS[measured.kind]} and ${simulated.path} ${other}, which cannot be compared`,
  );
}
