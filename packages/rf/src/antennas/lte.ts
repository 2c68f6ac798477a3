import { InputError } from '@beambench/kernel';

type Span = readonly [lowHz: number, highHz: number];

/** By band, in MHz: where the uplink starts, where the downlink starts, and their width (3GPP TS 36.101). */
const BANDS: Readonly<Partial<Record<number, readonly [number, number, number]>>> = {
  1: [1920, 2110, 60],
  2: [1850, 1930, 60],
  3: [1710, 1805, 75],
  4: [1710, 2110, 45],
  5: [824, 869, 25],
  7: [2500, 2620, 70],
  8: [880, 925, 35],
  11: [1427.9, 1475.9, 20],
  12: [699, 729, 17],
  13: [777, 746, 10],
  14: [788, 758, 10],
  17: [704, 734, 12],
  18: [815, 860, 15],
  19: [830, 875, 15],
  20: [832, 791, 30],
  21: [1447.9, 1495.9, 15],
  25: [1850, 1930, 65],
  26: [814, 859, 35],
  28: [703, 758, 45],
  30: [2305, 2350, 10],
  71: [663, 617, 35],
};

/** One band, or an aggregated pair. The first transmits and receives; the second only receives. */
export type Carriers = readonly number[];

export const COMMON_CARRIERS: readonly Carriers[] = [
  [5, 17],
  [5, 1],
  [1, 7],
  [17, 4],
  [17, 2],
  [12, 4],
  [12, 2],
  [13, 4],
  [13, 2],
  [5, 2],
  [5, 3],
  [5, 4],
  [8, 1],
  [8, 3],
  [20, 3],
  [20, 7],
  [28, 3],
  [3, 7],
  [18, 1],
  [19, 1],
  [21, 1],
];

export function lteBand(band: number): { uplinkHz: Span; downlinkHz: Span } {
  const row = BANDS[band];
  if (!row)
    throw new InputError(`LTE band ${band} is not known; these are: ${Object.keys(BANDS).join(', ')}`);
  const [uplink, downlink, width] = row.map((mhz) => Math.round(mhz * 1e6));
  return { uplinkHz: [uplink, uplink + width], downlinkHz: [downlink, downlink + width] };
}

/** For each band, the channels that must be matched: in the middle of the band, and no wider than it. */
export function carrierChannels(carriers: Carriers, widthHz: number): Span[][] {
  return carriers.map((band, i) => {
    const { uplinkHz, downlinkHz } = lteBand(band);
    return (i === 0 ? [uplinkHz, downlinkHz] : [downlinkHz]).map(([low, high]): Span => {
      const spare = Math.max(0, high - low - widthHz) / 2;
      return [low + spare, high - spare];
    });
  });
}

export interface Harmonic {
  readonly order: number;
  readonly fromBand: number;
  readonly intoBand: number;
  /** The part of the receive band that it can fall in. */
  readonly spanHz: Span;
}

/** The transmitter's harmonics, up to the fifth, that land in one of the receive bands. */
export function harmonicsOf(carriers: Carriers): Harmonic[] {
  const [fromBand] = carriers;
  const { uplinkHz } = lteBand(fromBand);
  return carriers.flatMap((intoBand) =>
    [2, 3, 4, 5].flatMap((order) => {
      const [low, high] = lteBand(intoBand).downlinkHz;
      const spanHz = [Math.max(low, order * uplinkHz[0]), Math.min(high, order * uplinkHz[1])] as const;
      return spanHz[0] < spanHz[1] ? [{ order, fromBand, intoBand, spanHz }] : [];
    }),
  );
}
