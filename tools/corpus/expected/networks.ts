// What we read of network files, under the keys of their `expected.json`.
import type { DataFile } from '@beambench/formats';
import { amplitudeToDb, type Complex, cx, degrees } from '@beambench/kernel';
import { measuredTerms, type Network, traceOf } from '@beambench/rf';
import type { Facts } from './differences.js';

function extent(frequenciesHz: Float64Array): Facts {
  return { points: frequenciesHz.length, firstHz: frequenciesHz[0], lastHz: frequenciesHz.at(-1) };
}

export function networkFacts(data: DataFile): Facts {
  if (data.kind !== 'network') return {};
  const { ports, frequenciesHz, s, z0Ohm, z0ByPointOhm, noise } = data.network;
  const terms = ports > 4 ? [0, ports, 1, ports ** 2 - 1] : Array.from({ length: ports ** 2 }, (_, i) => i);
  const matrixAt = (point: number): number[][] =>
    terms.map((term) => [s.re, s.im].map((part) => part[point * ports ** 2 + term]));
  return {
    ports,
    ...extent(frequenciesHz),
    z0: z0Ohm,
    z0Imag: z0ByPointOhm && [...z0ByPointOhm.im.subarray(0, ports)],
    z0VariesWithFrequency: z0ByPointOhm?.re.some((ohms, i) => ohms !== z0Ohm[i % ports]) ?? false,
    sFirst: matrixAt(0),
    sLast: matrixAt(frequenciesHz.length - 1),
    noisePoints: noise?.length,
    frequenciesIncrease: !data.notes.some((note) => note.includes('out of order')),
  };
}

/** These lists give rows as they were written, so our values are put back in that form. */
export function traceFacts(data: DataFile, expected: Facts): Facts {
  if (data.kind === 'curves') {
    const rowAt = (row: number): unknown[] => data.curves.map(({ values }) => values.at(row));
    return { ...extent(data.axis.values), firstRow: rowAt(0), lastRow: rowAt(-1) };
  }
  if (data.kind === 'pattern') return {};
  const networks = data.kind === 'sweep' ? data.sweep.steps.map(({ network }) => network) : [data.network];
  const [first, last] = [networks[0], networks[networks.length - 1]];
  const points = first.frequenciesHz.length;
  const isPolar = String(expected.data).includes('MAGANGLE');
  const pair = (value: Complex): number[] =>
    isPolar ? [cx.abs(value), degrees(cx.arg(value))] : [value.re, value.im];
  return {
    ...extent(first.frequenciesHz),
    variables: {
      FREQ: points,
      freq: points,
      ...(data.kind === 'sweep' && { [data.sweep.variable]: networks.length }),
    },
    firstBlockFirstPair: pair(cx.at(traceOf(first, 1, 1), 0)),
    firstBlockLastPair: pair(cx.at(traceOf(last, 1, 1), points - 1)),
    firstRow: rowOf(first, 0, expected.firstRow),
    lastRow: rowOf(first, points - 1, expected.lastRow),
  };
}

/** The list names neither the form of its pairs nor their order, so each term is set by the pair nearest to it. */
function rowOf(network: Network, point: number, written: unknown): number[] {
  const values = measuredTerms(network).map(({ toPort, fromPort }) =>
    cx.at(traceOf(network, toPort, fromPort), point),
  );
  if (network.isMagnitudeOnly) return values.map((value) => amplitudeToDb(cx.abs(value)));
  if (!Array.isArray(written)) return [];
  const pairs = values.flatMap((value) => [
    [value.re, value.im],
    [amplitudeToDb(cx.abs(value)), degrees(cx.arg(value))],
  ]);
  return values.flatMap((_, i) => {
    const distance = ([first]: number[]): number => Math.abs(first - Number(written[2 * i]));
    return pairs.reduce((best, pair) => (distance(pair) < distance(best) ? pair : best));
  });
}
