// What every run says of its bench.
import type { RunRecord } from '@beambench/formats';
import { type Block, note, onPage, section } from '../report/blocks.js';
import { counted, fixed } from '../report/words.js';

/** For a job's result. */
export function runFacts({ drift, vnaCalibration }: RunRecord): Pick<RunRecord, 'drift' | 'vnaCalibration'> {
  return { drift, vnaCalibration };
}

/** For the end of a job's report. */
export function runBlocks({
  instruments,
  vnaCalibration,
  drift,
  tool,
  startedAt,
  resumedAt = [],
}: RunRecord): Block[] {
  const hasDrifted = drift !== undefined && (drift.gainDb !== 0 || drift.phaseDeg !== 0);
  const calibration =
    vnaCalibration && [vnaCalibration.state, vnaCalibration.detail].filter(Boolean).join(': ');
  return [
    section('Bench'),
    hasDrifted &&
      note(
        `the bench drifted by up to ${fixed(drift.gainDb, 2, ' dB')} and ${fixed(drift.phaseDeg, 1, '°')}, which has been removed`,
      ),
    onPage(() => [
      { heading: ['Role', 'Instrument'], rows: Object.entries(instruments) },
      calibration && `The VNA's own calibration: ${calibration}.`,
      drift &&
        `${hasDrifted ? 'Drift was' : 'No drift was'} found in ${counted(drift.referenceSweeps, 'reference sweep')}.`,
      `Run by ${tool}, from ${startedAt}${resumedAt.map((time) => `, resumed at ${time}`).join('')}.`,
    ]),
  ];
}
