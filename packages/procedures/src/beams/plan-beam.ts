import { bitName } from '@beambench/analysis';
import { type BeamTable, type Bench, type Calibration, tableBeam } from '@beambench/formats';
import {
  type ArrayDesign,
  type Beam,
  buildArray,
  type ChannelCodes,
  type ComplexArray,
  InputError,
  quantise,
  type Scan,
  steerBeam,
} from '@beambench/kernel';
import { boardFor } from './board.js';
import { calibrationAt } from './calibration-at.js';
import { chooseCodes } from './choose-codes.js';
import { turnWithinReach } from './reach.js';

export interface BeamRequest extends Scan {
  /** Errors of the board to undo. */
  readonly calibration?: Calibration;
  /** Where the beam is to point at `scanDeg`. By default, the design frequency. */
  readonly frequencyHz?: number;
  /** In place of the design's taper and plain steering. */
  readonly weights?: ComplexArray;
  /** Likewise, with the weights or codes that it lists for this scan. */
  readonly table?: BeamTable;
}

/** A beam as a board can form it. Channels count from 0. */
export interface BoardBeam {
  /** With the weights that the codes give, as far as the calibration knows, and not the ideal ones. */
  readonly beam: Beam;
  readonly codes: readonly ChannelCodes[];
  /** Channels that need more attenuation than the board has. */
  readonly saturated: readonly number[];
  /** Channels that need a phase which their shifter lacks. They get the nearest. */
  readonly outOfReach: readonly number[];
  /** Channels that the calibration found dead. They are not corrected. */
  readonly dead: readonly number[];
  /** The bits that the calibration found stuck, if any. Their channels get the nearest state that is left. */
  readonly stuck?: readonly { readonly channel: number; readonly name: string }[];
}

/** Works out the codes for the bench's board, without touching it. */
export function planBeam(design: ArrayDesign, bench: Bench, request: BeamRequest): BoardBeam {
  if (design.steering === 'time-delay' && (request.frequencyHz ?? design.frequencyHz) !== design.frequencyHz)
    throw new InputError('delay lines point the same way at every frequency, so give none');
  const array = buildArray(design, request.frequencyHz);
  const board = boardFor(bench, array);
  const { channels } = array.feed;
  const errors = request.calibration && calibrationAt(request.calibration, array.frequencyHz);
  const counts = { calibration: errors?.length, 'list of weights': request.weights?.re.length };
  for (const [what, count = channels] of Object.entries(counts)) {
    if (count !== channels)
      throw new InputError(`the ${what} has ${count} channels, but the array has ${channels}`);
  }

  const ideal = steerBeam({ ...array, squint: 1 }, request);
  const listed = request.table && tableBeam(request.table, { ...request, design, board });
  if (listed?.codes) {
    return {
      beam: { ...ideal, weights: listed.weights },
      codes: listed.codes,
      saturated: [],
      outOfReach: [],
      dead: [],
    };
  }
  const errorsDeg = Array.from({ length: channels }, (_, i) =>
    errors && !errors[i].dead ? errors[i].phaseDeg : 0,
  );
  const { weights: wanted, outOfReach } = turnWithinReach(
    listed?.weights ?? request.weights ?? ideal.weights,
    errorsDeg,
    board.phase,
  );
  const { codes, weights, saturated } = errors
    ? chooseCodes({ ...ideal, weights: wanted }, board, errors)
    : quantise(wanted, board);
  const dead = errors?.flatMap((error, channel) => (error.dead ? [channel] : [])) ?? [];
  const stuck = (errors ?? []).flatMap(({ stuckBits = [] }, channel) =>
    stuckBits.map((bit) => ({ channel, name: bitName(board, bit) })),
  );
  return {
    beam: { ...ideal, weights },
    codes,
    saturated,
    outOfReach,
    dead,
    ...(stuck.length > 0 && { stuck }),
  };
}
