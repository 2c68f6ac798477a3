import type { Bench } from '@beambench/formats';
import type { ArrayDesign } from '@beambench/kernel';
import { withInstruments } from '../bench/connect.js';
import { createLog } from '../log.js';
import { type BeamRequest, type BoardBeam, planBeam } from './plan-beam.js';

export { type BoardBeam, planBeam };

export interface SteerOptions extends BeamRequest {
  readonly verbose?: boolean;
  readonly signal?: AbortSignal;
}

/** Sets the board, and leaves it set. */
export async function steer(design: ArrayDesign, bench: Bench, options: SteerOptions): Promise<BoardBeam> {
  const planned = planBeam(design, bench, options);
  await withInstruments(
    bench,
    ['beamformer'],
    createLog(options.verbose ?? false),
    async ({ beamformer }) => {
      await beamformer.apply(planned.codes, options.signal);
      beamformer.hold?.();
    },
  );
  return planned;
}
