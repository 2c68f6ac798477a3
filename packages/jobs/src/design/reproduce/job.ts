import { extname, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { TextTable } from '@beambench/plots';
import { option } from '../../engine/fields.js';
import { defineJob } from '../../engine/job.js';
import { output } from '../../inputs/values.js';
import { onPage, section } from '../../report/blocks.js';
import { csvOf } from '../../report/csv.js';
import { asPage } from '../../report/page.js';
import type { Row, Section } from './section.js';
import { SECTIONS } from './sections.js';

const REPORT = 'reproduce.html';

const INTRODUCTION =
  'Every figure of ours is computed, in this run, from the models. Unless a row says otherwise, elements are half a ' +
  'wavelength apart with a field of cos θ, and scans are limited by side lobes of -15 dB. A row agrees when the two ' +
  'figures are within its tolerance, which allows for the thesis’s rounding, and more for a measurement. The plots are ' +
  'simulations: the thesis’s measured curves are not published as data.';

export interface Claim extends Row {
  readonly section: string;
}

const fileOrFolder = output.transform((path) => (extname(path) ? path : join(path, REPORT)));

export default defineJob({
  input: {
    out: option(fileOrFolder.default(REPORT), 'the report, its table alone, or a folder for the report'),
  },

  async run({ out }, { signal, progress }) {
    const sections: Section[] = [];
    for (const compute of SECTIONS) {
      progress('Reproducing', sections.length, SECTIONS.length);
      sections.push(await compute(signal));
      await setImmediate(undefined, { signal });
    }
    const rows = sections.flatMap(({ heading, rows }) =>
      rows.map((row): Claim => ({ ...row, section: heading })),
    );
    return { result: { rows, report: out }, sections };
  },

  report: ({ sections }) => ({
    title: 'The thesis (Avser 2015), recomputed',
    blocks: [
      onPage(() => [tally(sections), INTRODUCTION]),
      ...sections.flatMap(({ heading, rows, blocks }) => [
        section(heading),
        tableOf(rows, heading),
        ...reasons(rows),
        onPage(blocks),
      ]),
      tally(sections),
    ],
  }),

  outputs: { out: { ...asPage, csv: ({ sections }) => sheet(sections) } },
});

function sheet(sections: readonly Section[]): string {
  const lines = sections.flatMap(({ heading, rows }) =>
    rows.map((row) => [
      heading,
      row.claim,
      row.thesis,
      row.computed,
      row.within,
      row.unit,
      String(row.agrees),
      row.why,
    ]),
  );
  return csvOf([['section', 'claim', 'thesis', 'computed', 'within', 'unit', 'agrees', 'why'], ...lines]);
}

function tableOf(rows: readonly Row[], title: string): TextTable {
  const causes = causesOf(rows);
  const cells = (row: Row): string[] => [
    row.claim,
    ...[row.thesis, row.computed, row.within].map((value) =>
      value === null ? '-' : `${value}${/^°?$/.test(row.unit) ? '' : ' '}${row.unit}`,
    ),
    row.agrees ? 'yes' : `no [${causes.indexOf(causeOf(row)) + 1}]`,
  ];
  return { heading: [title, 'Thesis', 'Ours', 'Within', 'Agree'], rows: rows.map(cells) };
}

const causeOf = ({ why }: Row): string => why ?? 'The cause is not known.';

function causesOf(rows: readonly Row[]): string[] {
  return [...new Set(rows.filter(({ agrees }) => !agrees).map(causeOf))];
}

function reasons(rows: readonly Row[]): string[] {
  return causesOf(rows).map((cause, i) => `[${i + 1}] ${cause}`);
}

function tally(sections: readonly Section[]): string {
  const rows = sections.flatMap((section) => section.rows);
  return `${rows.filter(({ agrees }) => agrees).length} of ${rows.length} figures agree with the thesis.`;
}
