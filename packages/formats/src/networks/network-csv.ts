import { amplitudeToDb } from '@beambench/kernel';
import type { Network, NetworkSweep } from '@beambench/rf';
import { textCell } from '../patterns/pattern-csv.js';
import { SWEEP_COLUMNS } from './assemble.js';

type CsvColumn = readonly [name: string, cell: (network: Network, point: number) => number];

/** Our own network CSV, which has no place for noise data or the names of modes. A sweep's value comes first. */
export function writeNetworkCsv(data: Network | NetworkSweep): string {
  const steps = 'steps' in data ? data.steps : [{ network: data, value: undefined }];
  const columns = columnsOf(steps.map(({ network }) => network));
  const variable = 'steps' in data ? [SWEEP_COLUMNS.get(data.variable) ?? textCell(data.variable)] : [];
  let csv = `${[...variable, ...columns.map(([name]) => name)].join(',')}\n`;
  for (const { value, network } of steps) {
    for (let point = 0; point < network.frequenciesHz.length; point++)
      csv += `${value === undefined ? '' : `${value},`}${columns.map(([, cell]) => cell(network, point)).join(',')}\n`;
  }
  return csv;
}

function columnsOf(networks: readonly Network[]): CsvColumn[] {
  const [{ ports, isMagnitudeOnly, z0Ohm }] = networks;
  const terms = Array.from({ length: ports ** 2 }, (_, term): CsvColumn[] => {
    const name = `s${Math.floor(term / ports) + 1}${ports > 9 ? '_' : ''}${(term % ports) + 1}`;
    const at = (point: number): number => point * ports ** 2 + term;
    if (isMagnitudeOnly) return [[`${name}_db`, ({ s }, point) => amplitudeToDb(s.re[at(point)])]];
    return (['re', 'im'] as const).map((part) => [`${name}_${part}`, ({ s }, point) => s[part][at(point)]]);
  });
  const isComplex = networks.some(({ z0ByPointOhm }) => z0ByPointOhm);
  const references = z0Ohm.map((_, port) => {
    const both: CsvColumn[] = [
      [`z0_${port + 1}_ohm`, (one, point) => one.z0ByPointOhm?.re[point * ports + port] ?? one.z0Ohm[port]],
      [`z0_${port + 1}_im_ohm`, (one, point) => one.z0ByPointOhm?.im[point * ports + port] ?? 0],
    ];
    return both.slice(0, isComplex ? 2 : 1);
  });
  return [
    ['frequency_hz', ({ frequenciesHz }, point) => frequenciesHz[point]],
    ...terms.flat(),
    ...references.flat(),
  ];
}
