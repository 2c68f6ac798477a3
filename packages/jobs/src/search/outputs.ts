// What the searching jobs leave behind, as files and in their results.
import { type BeamTable, writeArray, writeBeamTable, writeBeamTableCsv } from '@beambench/formats';
import type { ArrayDesign } from '@beambench/kernel';
import type { Outcome, Writers } from '../engine/job.js';

/** The contents of an ARRAY file, which any job takes as its `array`. */
export type ArrayContents = Readonly<Record<string, unknown>>;

/** The contents of a beam table's file, which any job takes as its `table`. */
export interface TableContents extends BeamTable {
  readonly version: number;
  readonly kind: 'beam-table';
}

export function tableContents(table: BeamTable): TableContents {
  return JSON.parse(writeBeamTable(table)) as TableContents;
}

export const asArray: Writers<Outcome & { readonly design?: ArrayDesign }, unknown> = {
  yaml: ({ design }) => design && writeArray(design),
  yml: ({ design }) => design && writeArray(design),
  json: ({ design }) => design && writeArray(design, 'json'),
};

export const asBeamTable: Writers<{ readonly result: { readonly table?: BeamTable } }, unknown> = {
  json: ({ result: { table } }) => table && writeBeamTable(table),
  csv: ({ result: { table } }) => table && writeBeamTableCsv(table),
};
