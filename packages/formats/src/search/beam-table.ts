import {
  amplitudeToDb,
  type ArrayDesign,
  type BoardStates,
  buildArray,
  type ChannelCodes,
  type ComplexArray,
  dbToAmplitude,
  degrees,
  fromPolar,
  hasDirectivity,
  highest,
  InputError,
  magnitudes,
  phasesRad,
  radians,
  type Resolution,
  type Scan,
  type SynthesizedBeam,
} from '@beambench/kernel';
import { z } from 'zod';
import type { Calibration } from '../calibration/index.js';
import { toArrayFile } from '../documents/array-file.js';
import { version } from '../documents/fields.js';
import type { Source } from '../text.js';
import { readJson } from './json.js';
import { type BeamReached, beamReached, reachedBy, reachedCells } from './reached.js';

const VERSION = 1;
const SAME_SCAN_DEG = 1e-6;
const SAME_LEVEL = 1e-3;

/** By channel. Gains and phases are what reaches the array, so with a calibration they include the board's errors. */
export interface TableBeam {
  readonly scanDeg: number;
  readonly gainsDb: readonly number[];
  readonly phasesDeg: readonly number[];
  readonly phaseCodes?: readonly number[];
  readonly attenuationCodes?: readonly number[];
}

/** The weights for each scan of one array, as `synthesize` writes them and `steer` reads them. */
export interface BeamTable {
  /** The ARRAY file's `frequency`, `spacing` and `feed`. */
  readonly array: Readonly<Record<string, unknown>>;
  /** The board that the codes are for; left out, there are no codes. */
  readonly board?: Resolution;
  /** Whether the codes already undo the board's errors. */
  readonly calibrated?: boolean;
  readonly beams: readonly TableBeam[];
  /** Apart from `beams`, where a reader that does not know it would refuse it. */
  readonly reached?: readonly BeamReached[];
}

const bits = z.int().min(0).max(24);
const codes = z.array(z.int().min(0)).optional();

const tableFile = z
  .object({
    version: version(VERSION),
    kind: z.literal('beam-table'),
    array: z.record(z.string(), z.unknown()),
    board: z
      .strictObject({
        phase: z.strictObject({ bits, stepDeg: z.number() }),
        attenuation: z.strictObject({ bits, stepDb: z.number() }).optional(),
      })
      .optional(),
    calibrated: z.boolean().optional(),
    beams: z
      .array(
        z.strictObject({
          scanDeg: z.number().min(-90).max(90),
          gainsDb: z.array(z.number().max(300)).min(1),
          phasesDeg: z.array(z.number()),
          phaseCodes: codes,
          attenuationCodes: codes,
        }),
      )
      .min(1),
    reached: z.array(beamReached).optional(),
  })
  .superRefine(({ board, beams }, context) => {
    const channels = beams.at(0)?.gainsDb.length;
    const states = {
      phaseCodes: 2 ** (board?.phase.bits ?? 0),
      attenuationCodes: 2 ** (board?.attenuation?.bits ?? 0),
    };
    for (const [i, beam] of beams.entries()) {
      const fault = (key: string, message: string): void => {
        context.addIssue({ code: 'custom', message, path: ['beams', i, key] });
      };
      for (const key of ['gainsDb', 'phasesDeg'] as const) {
        if (beam[key].length !== channels)
          fault(key, `expected ${channels ?? 0} values, one for each channel`);
      }
      for (const key of board ? (['phaseCodes', 'attenuationCodes'] as const) : []) {
        const fits = beam[key]?.length === channels && beam[key]?.every((code) => code < states[key]);
        if (!fits) fault(key, `expected a code below ${states[key]} for each channel`);
      }
    }
  });

export function readBeamTable(source: Source): BeamTable {
  const { version: _version, kind: _kind, ...table } = readJson(source, 'a beam table', tableFile);
  return table;
}

/** Whatever the order of their keys, which tools that rewrite JSON may change. */
function isSame(a: object, b: object): boolean {
  const sorted = (_: string, value: unknown): unknown =>
    value instanceof Object && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([x], [y]) => x.localeCompare(y)))
      : value;
  return JSON.stringify(a, sorted) === JSON.stringify(b, sorted);
}

function identityOf(design: ArrayDesign): Record<string, unknown> {
  const { frequency, spacing, feed } = toArrayFile(design);
  return { frequency, spacing, feed };
}

const statesOf = ({ phase, attenuation }: Resolution): Resolution => ({
  phase: { bits: phase.bits, stepDeg: phase.stepDeg },
  ...(attenuation && { attenuation: { bits: attenuation.bits, stepDb: attenuation.stepDb } }),
});

export function beamTableOf(
  design: ArrayDesign,
  beams: readonly SynthesizedBeam[],
  board?: BoardStates,
): BeamTable {
  const rounded = (value: number): number => Number(value.toFixed(5)) + 0;
  const isKnown = hasDirectivity(buildArray(design));
  // A program may make a table from weights alone.
  const reached = beams.filter((beam) => 'misses' in beam).map((beam) => reachedBy(beam, isKnown));
  return {
    array: identityOf(design),
    ...(board && { board: statesOf(board), calibrated: board.errors !== undefined }),
    beams: beams.map(({ scanDeg, weights, codes }) => ({
      scanDeg,
      gainsDb: Array.from(magnitudes(weights), (size) => rounded(amplitudeToDb(size))),
      phasesDeg: Array.from(phasesRad(weights), (phaseRad) => rounded(degrees(phaseRad))),
      ...(board &&
        codes && {
          phaseCodes: codes.map(({ phase }) => phase),
          attenuationCodes: codes.map(({ attenuation }) => attenuation),
        }),
    })),
    ...(reached.length > 0 && { reached }),
  };
}

/** JSON with one beam to a line. */
export function writeBeamTable({ beams, reached, ...rest }: BeamTable): string {
  const head = JSON.stringify({ version: VERSION, kind: 'beam-table', ...rest }).slice(0, -1);
  const lines = (rows: readonly object[]): string =>
    `[\n${rows.map((row) => `  ${JSON.stringify(row)}`).join(',\n')}\n]`;
  return `${head},"beams":${lines(beams)}${reached ? `,"reached":${lines(reached)}` : ''}}\n`;
}

/** For firmware and spreadsheets: a row for each scan and channel, counted from 1. What the beam reaches comes last. */
export function writeBeamTableCsv({ board, beams, reached = [] }: BeamTable): string {
  const cells = new Map(reached.map((beam) => [beam.scanDeg, reachedCells(beam)]));
  const figures = [...new Set([...cells.values()].flatMap((row) => [...row.keys()]))];
  const heading = [
    'scan_deg,channel,gain_db,phase_deg',
    ...(board ? ['phase_code,attenuation_code'] : []),
    ...figures,
  ];
  const rows = beams.flatMap(({ scanDeg, gainsDb, phasesDeg, phaseCodes, attenuationCodes }) => {
    const ofBeam = figures.map((name) => cells.get(scanDeg)?.get(name) ?? '');
    return gainsDb.map((gainDb, k) => {
      const own = phaseCodes && attenuationCodes ? [phaseCodes[k], attenuationCodes[k]] : [];
      return [scanDeg, k + 1, gainDb, phasesDeg[k], ...own, ...ofBeam];
    });
  });
  return [heading, ...rows].map((row) => `${row.join(',')}\n`).join('');
}

/** What a beam from a table is wanted for. */
export interface TableUse extends Scan {
  readonly design: ArrayDesign;
  readonly board: Resolution;
  readonly frequencyHz?: number;
  readonly calibration?: Calibration;
}

function checkUse(table: BeamTable, { design, board, phiDeg = 0, frequencyHz, calibration }: TableUse): void {
  if (!isSame(table.array, identityOf(design))) {
    throw new InputError(
      'the beam table was made for an array with another frequency, spacing or feed; synthesize it again',
    );
  }
  if (phiDeg !== 0 || (frequencyHz ?? design.frequencyHz) !== design.frequencyHz) {
    throw new InputError("a beam table holds only at the array's own frequency, and at φ = 0");
  }
  if (table.board && !isSame(statesOf(table.board), statesOf(board))) {
    throw new InputError(
      "the beam table's codes are for a board with other bits or steps; synthesize it again with this bench",
    );
  }
  if (table.board && calibration) {
    const remedy = table.calibrated
      ? 'they hold one already, so leave it out'
      : 'synthesize it again with the calibration';
    throw new InputError(`a calibration cannot change the beam table's codes; ${remedy}`);
  }
}

/** Whether fixed pads that give the design's taper give these levels too. */
function followsTaper(gainsDb: readonly number[], amplitudes: Float64Array): boolean {
  const strongest = highest(amplitudes);
  return gainsDb.every(
    (gainDb, k) =>
      Math.abs(dbToAmplitude(gainDb - highest(gainsDb)) - amplitudes[k] / strongest) < SAME_LEVEL,
  );
}

/**
 * One scan's weights, and its codes if the table has any. Refuses a table made for another array, or one that the
 * board cannot set. A scan between two beams is refused too, because neither beam's side lobes would hold there.
 */
export function tableBeam(
  table: BeamTable,
  use: TableUse,
): { weights: ComplexArray; codes?: ChannelCodes[] } {
  checkUse(table, use);
  const { design, board, scanDeg } = use;
  const off = (beam: TableBeam): number => Math.abs(beam.scanDeg - scanDeg);
  const beam = table.beams.reduce((a, b) => (off(b) < off(a) ? b : a));
  if (off(beam) > SAME_SCAN_DEG) {
    throw new InputError(`the beam table has no beam at ${scanDeg}°; the nearest is at ${beam.scanDeg}°`);
  }
  const { gainsDb, phasesDeg, phaseCodes, attenuationCodes } = beam;
  const { amplitudes } = buildArray(design);
  if (gainsDb.length !== amplitudes.length) {
    throw new InputError(
      `the beam table has ${gainsDb.length} channels, but the array has ${amplitudes.length}`,
    );
  }
  if (!table.board && !board.attenuation && !followsTaper(gainsDb, amplitudes)) {
    throw new InputError(
      'the beam table changes the levels, and this board has no attenuators; synthesize it again with this bench',
    );
  }
  const weights = fromPolar(Float64Array.from(gainsDb, dbToAmplitude), Float64Array.from(phasesDeg, radians));
  if (!table.board || !phaseCodes || !attenuationCodes) return { weights };
  return { weights, codes: phaseCodes.map((phase, k) => ({ phase, attenuation: attenuationCodes[k] })) };
}
