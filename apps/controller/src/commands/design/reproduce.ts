import { extname, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { TextTable } from '@beambench/plots';
import type { Command } from 'commander';
import { prepareOutput, wrote } from '../../files.js';
import type { Session } from '../../session.js';
import { paragraphs, table } from '../../terminal/text.js';
import type { Row, Section } from './thesis/section.js';
import { SECTIONS } from './thesis/sections.js';
import { csvOf } from './writers.js';

const REPORT = 'reproduce.html';

const INTRODUCTION =
  'Every figure of ours is computed, in this run, from the models. Unless a row says otherwise, antennas are half a ' +
  'wavelength apart with a field of cos θ, and scans are limited by side lobes of -15 dB. A row agrees when the two ' +
  'figures are within its tolerance, which allows for the thesis’s rounding, and more for a measurement. The plots are ' +
  'simulations: the thesis’s measured curves are not published as data.';

export function define(command: Command, session: Session): void {
  command
    .option('--out <FILE>', 'the report, .html; its table alone, .csv; or a folder for the report', REPORT)
    .action(({ out }: { out: string }) => run(extname(out) ? out : join(out, REPORT), session));
}

async function run(out: string, session: Session): Promise<void> {
  const save = await prepareOutput<Section[]>(out, { html: page, csv: sheet });
  const sections: Section[] = [];
  for (const compute of SECTIONS) {
    session.progress.show('Reproducing', sections.length, SECTIONS.length);
    sections.push(await compute(session.signal));
    await setImmediate(undefined, { signal: session.signal });
  }
  await save(sections);

  const rows = sections.flatMap(({ heading, rows }) => rows.map((row) => ({ ...row, section: heading })));
  const printed = sections.map(({ heading, rows }) =>
    [table(tableOf(rows, heading)), ...reasons(rows)].join('\n'),
  );
  session.answer({ json: { rows, report: out }, text: paragraphs(...printed, tally(sections), wrote(out)) });
}

async function page(sections: readonly Section[]): Promise<string> {
  const plots = await import('@beambench/plots');
  return plots.renderReport({
    title: 'The thesis (Avser 2015), recomputed',
    sections: [
      { blocks: [tally(sections), INTRODUCTION] },
      ...sections.map(({ heading, rows, blocks }) => ({
        heading,
        blocks: [tableOf(rows, 'Claim'), ...reasons(rows), ...blocks(plots)],
      })),
    ],
  });
}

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
