// What a BENCH file says of its board, whatever the driver. Nothing here touches an instrument.
import { type Bench, formatFrequency } from '@beambench/formats';
import type { Board } from '@beambench/instruments';
import { type BoardDescription, driverOf } from '@beambench/instruments/drivers';
import { InputError } from '@beambench/kernel';

function describeIn({ beamformer, bias, source }: Bench): BoardDescription {
  if (!beamformer) throw new InputError(`${source} names no beamformer, and this job needs one`);
  try {
    return driverOf('beamformer', beamformer).describe(beamformer, bias?.channels.length ?? 0);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${source}: beamformer: ${error.message}`) : error;
  }
}

/** The channels and states of the bench's board. */
export function boardOf(bench: Bench): Board {
  return describeIn(bench).board;
}

/** One warning for each part of the board that is not made for this frequency. */
export function bandWarnings(bench: Bench, frequencyHz: number): string[] {
  if (!bench.beamformer) return [];
  return describeIn(bench).parts.flatMap((part) => {
    if (!part?.bandHz) return [];
    const [low, high] = part.bandHz;
    if (frequencyHz >= low && frequencyHz <= high) return [];
    return (
      `${formatFrequency(frequencyHz)} is outside the ${part.label}'s band, ${formatFrequency(low)} to ` +
      `${formatFrequency(high)}, so its states may be far from nominal; calibrate it there`
    );
  });
}
