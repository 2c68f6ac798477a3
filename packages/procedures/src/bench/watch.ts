import { type FoundVolts, InstrumentError, type SParameter } from '@beambench/instruments';
import type { ChannelCodes, ComplexArray } from '@beambench/kernel';
import type { Instruments, Role } from './roles.js';

export type BenchEvent =
  | { readonly kind: 'connected'; readonly role: Role; readonly identity: string }
  | { readonly kind: 'released'; readonly role: Role }
  /** It could not be connected, a call to it failed, or it could not be released. */
  | { readonly kind: 'failed'; readonly role: Role }
  | { readonly kind: 'codes'; readonly codes: readonly ChannelCodes[] }
  | { readonly kind: 'angle'; readonly thetaDeg: number }
  | { readonly kind: 'volts'; readonly volts: readonly FoundVolts[] }
  | {
      readonly kind: 'sweep';
      readonly parameters: readonly SParameter[];
      readonly frequenciesHz: Float64Array;
      readonly traces: readonly ComplexArray[];
    };

const RAMP_LOOK_MS = 250;

type Tell = (event: BenchEvent) => void;
/** Awaits a call to the instrument, and tells of its failure. */
type Follow = <Result>(call: Promise<Result>) => Promise<Result>;

const WATCHED_CALLS: {
  [R in Role]: (instrument: Instruments[R], follow: Follow, tell: Tell) => Partial<Instruments[R]>;
} = {
  beamformer: (beamformer, follow, tell) => ({
    apply: async (codes, signal) => {
      await follow(beamformer.apply(codes, signal));
      tell({ kind: 'codes', codes });
    },
  }),
  bias: (bias, follow) => ({ setVolts: (volts, signal) => follow(bias.setVolts(volts, signal)) }),
  vna: (vna, follow, tell) => {
    let setUp: { parameters: readonly SParameter[]; frequenciesHz: Float64Array } | undefined;
    return {
      prepare: async (parameters) => {
        setUp = { parameters, frequenciesHz: await follow(vna.prepare(parameters)) };
        return setUp.frequenciesHz;
      },
      sweep: async (signal) => {
        const traces = await follow(vna.sweep(signal));
        if (setUp) tell({ kind: 'sweep', ...setUp, traces });
        return traces;
      },
    };
  },
  positioner: (positioner, follow, tell) => ({
    moveTo: async (targetDeg, signal) => {
      const thetaDeg = await follow(positioner.moveTo(targetDeg, signal));
      tell({ kind: 'angle', thetaDeg });
      return thetaDeg;
    },
  }),
};

/** The same instrument, telling `watch` of all that it does. */
export async function watched<R extends Role>(
  role: R,
  connecting: Promise<Instruments[R]>,
  watch: Tell,
): Promise<Instruments[R]> {
  function tell(event: BenchEvent): void {
    try {
      watch(event);
    } catch {
      // A watcher's fault must not keep the bench from getting safe.
    }
  }

  const instrument = await connecting.catch((error: unknown) => {
    tell({ kind: 'failed', role });
    throw error;
  });

  let told: readonly FoundVolts[] = [];
  /** In a ramp, a channel is unknown while each write is on its way, and keeps its last voltage for that look. */
  function tellVolts({ isRamping } = { isRamping: false }): void {
    const either: Instruments[Role] = instrument;
    if (!('volts' in either)) return;
    told = either.volts().map((volts, i) => (isRamping && volts === 'unknown' ? told[i] : volts));
    tell({ kind: 'volts', volts: told });
  }

  const follow: Follow = (call) => {
    const looks = role === 'bias' ? setInterval(tellVolts, RAMP_LOOK_MS, { isRamping: true }) : undefined;
    return call
      .finally(() => {
        clearInterval(looks);
        tellVolts();
      })
      .catch((error: unknown) => {
        if (error instanceof InstrumentError) tell({ kind: 'failed', role });
        throw error;
      });
  };

  const makeSafe = instrument.makeSafe?.bind(instrument);
  tell({ kind: 'connected', role, identity: instrument.identity });
  tellVolts();
  return {
    ...instrument,
    ...WATCHED_CALLS[role](instrument, follow, tell),
    confirm: () => follow(instrument.confirm?.() ?? Promise.resolve()),
    makeSafe: makeSafe && (() => follow(makeSafe())),
    release: async () => {
      await follow(instrument.release());
      tell({ kind: 'released', role });
    },
  };
}
