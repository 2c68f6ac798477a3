import type { ChannelBuild } from '@beambench/kernel';
import type { Table } from '../../report/blocks.js';
import { csvOf } from '../../report/csv.js';
import { fixed } from '../../report/words.js';

export function padTable(channels: readonly ChannelBuild[], series: string): Table {
  return {
    heading: [
      'Channel',
      'Attenuation',
      'Series Ω',
      'Shunt Ω',
      `${series} series`,
      `${series} shunt`,
      'Gives',
      'Return loss',
    ],
    rows: channels.map(({ attenuationDb, pad }, i) => [
      String(i + 1),
      attenuationDb === null ? 'terminate' : fixed(attenuationDb, 2, ' dB'),
      fixed(pad?.seriesOhm, 2),
      fixed(pad?.shuntOhm, 1),
      String(pad?.stock.seriesOhm ?? '-'),
      String(pad?.stock.shuntOhm ?? '-'),
      fixed(pad?.stock.attenuationDb, 2, ' dB'),
      fixed(pad?.stock.returnLossDb, 0, ' dB'),
    ]),
  };
}

export function lineTable(channels: readonly ChannelBuild[], scansDeg: readonly number[]): Table {
  return {
    heading: ['Channel', ...scansDeg.flatMap((scanDeg) => [`mm at ${scanDeg}°`, 'Phase'])],
    rows: channels.map(({ steering }, i) => [
      String(i + 1),
      ...steering.flatMap(({ lineMm, phaseDeg }) => [fixed(lineMm, 2), fixed(phaseDeg, 1, '°')]),
    ]),
  };
}

export function sheetCsv(channels: readonly ChannelBuild[], scansDeg: readonly number[]): string {
  const heading =
    'scan_deg,channel,attenuation_db,series_ohm,shunt_ohm,stock_series_ohm,stock_shunt_ohm,phase_deg,delay_ps,line_mm';
  const rows = scansDeg.flatMap((scanDeg, scan) =>
    channels.map(({ attenuationDb, pad, steering }, i) => {
      const { phaseDeg, delayPs, lineMm } = steering[scan];
      const resistors = [pad?.seriesOhm, pad?.shuntOhm, pad?.stock.seriesOhm, pad?.stock.shuntOhm];
      return [scanDeg, i + 1, attenuationDb, ...resistors, phaseDeg, delayPs, lineMm];
    }),
  );
  return csvOf([heading.split(','), ...rows]);
}
