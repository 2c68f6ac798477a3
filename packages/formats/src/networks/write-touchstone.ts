import { amplitudeToDb, cx, degrees, InputError } from '@beambench/kernel';
import type { Network } from '@beambench/rf';
import type { PairFormat } from './pairs.js';
import { modeOf } from './touchstone-header.js';

const PAIRS_TO_A_LINE = 4;

export interface TouchstoneOptions {
  /** By default 1, which every tool reads, unless the network needs 2. */
  readonly version?: 1 | 2;
  /** Default `RI`, which reads back to the last bit. */
  readonly format?: PairFormat;
  /** Lines for the top of the file. */
  readonly comments?: readonly string[];
}

export function writeTouchstone(network: Network, options: TouchstoneOptions = {}): string {
  const { ports, frequenciesHz, z0ByPointOhm, noise = [] } = network;
  const obstacle = obstacleToVersion1(network);
  const { version = obstacle ? 2 : 1, format = 'RI', comments = [] } = options;
  if (network.isMagnitudeOnly)
    throw new InputError('Touchstone needs phase, and this data has none; write CSV');
  if (version === 1 && obstacle) throw new InputError(`Touchstone 1 cannot hold ${obstacle}; use version 2`);
  if (!network.s.re.every((re, i) => Number.isFinite(re + network.s.im[i])))
    throw new InputError('the network has values that are not finite, which Touchstone cannot hold');

  const optionLine = `# Hz S ${format}${z0ByPointOhm ? '' : ` R ${portReferences(network)[0]}`}`;
  const lines = [
    ...comments.flatMap((comment) => comment.split(/[\r\n]+/)).map((line) => `! ${line}`),
    ...(version === 1 ? [optionLine] : ['[Version] 2.0', optionLine, ...keywords(network)]),
  ];
  frequenciesHz.forEach((frequencyHz, point) => {
    lines.push(`${frequencyHz} ${rowsOf(network, point, format).join('\n  ')}`);
    if (!z0ByPointOhm) return;
    const pairs = network.z0Ohm.map((_, port) => cx.at(z0ByPointOhm, point * ports + port));
    lines.push(`! Port Impedance ${pairs.map(({ re, im }) => `${re} ${im}`).join(' ')}`);
  });
  if (version === 2 && noise.length > 0) lines.push('[Noise Data]');
  for (const { frequencyHz, minimumFigureDb, optimumMagnitude, optimumDeg, resistanceOhm } of noise) {
    const resistance = version === 1 ? resistanceOhm / network.z0Ohm[0] : resistanceOhm;
    lines.push([frequencyHz, minimumFigureDb, optimumMagnitude, optimumDeg, resistance].join(' '));
  }
  return `${lines.join('\n')}\n${version === 2 ? '[End]\n' : ''}`;
}

function obstacleToVersion1({
  z0Ohm,
  z0ByPointOhm,
  modes,
  noise,
  frequenciesHz,
}: Network): string | undefined {
  if (modes) return 'mixed modes';
  if (!z0ByPointOhm && z0Ohm.some((ohms) => ohms !== z0Ohm[0])) return 'a reference impedance for each port';
  if (noise && noise[0].frequencyHz > frequenciesHz[frequenciesHz.length - 1])
    return 'noise data above the sweep';
  return undefined;
}

function keywords(network: Network): string[] {
  const { ports, frequenciesHz, z0ByPointOhm, modes, noise } = network;
  return [
    `[Number of Ports] ${ports}`,
    ...(ports === 2 ? ['[Two-Port Data Order] 21_12'] : []),
    `[Number of Frequencies] ${frequenciesHz.length}`,
    ...(noise ? [`[Number of Noise Frequencies] ${noise.length}`] : []),
    ...(z0ByPointOhm ? [] : [`[Reference] ${portReferences(network).join(' ')}`]),
    ...(modes ? [`[Mixed-Mode Order] ${modes.join(' ')}`] : []),
    '[Network Data]',
  ];
}

/** The file states the references of ports, even where its rows are modes. */
function portReferences({ z0Ohm, modes = [] }: Network): number[] {
  const references = [...z0Ohm];
  modes.map(modeOf).forEach(({ port, otherPort, factor }, row) => {
    references[port - 1] = references[otherPort - 1] = z0Ohm[row] / factor;
  });
  return references;
}

function rowsOf({ ports, s }: Network, point: number, format: PairFormat): string[] {
  const pairs = Array.from({ length: ports ** 2 }, (_, term) => {
    const value = cx.at(s, point * ports ** 2 + term);
    if (format === 'RI') return `${value.re} ${value.im}`;
    return `${format === 'DB' ? amplitudeToDb(cx.abs(value)) : cx.abs(value)} ${degrees(cx.arg(value))}`;
  });
  if (ports === 2) return [[0, 2, 1, 3].map((term) => pairs[term]).join(' ')];
  const rows: string[] = [];
  for (let row = 0; row < pairs.length; row += ports) {
    for (let column = 0; column < ports; column += PAIRS_TO_A_LINE)
      rows.push(pairs.slice(row + column, row + Math.min(ports, column + PAIRS_TO_A_LINE)).join(' '));
  }
  return rows;
}
