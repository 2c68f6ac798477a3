import { formatFrequency } from '@beambench/formats';
import { buildArray, buildSheet } from '@beambench/kernel';
import { z } from 'zod';
import { argument, option } from '../../engine/fields.js';
import { defineJob } from '../../engine/job.js';
import { arrayFile } from '../../inputs/files.js';
import { angle, angles, number, ohms, output } from '../../inputs/values.js';
import { asPage } from '../../report/page.js';
import { lineTable, padTable, sheetCsv } from './tables.js';

export default defineJob({
  input: {
    array: argument('ARRAY', arrayFile, 'an ARRAY file'),
    permittivity: option(number, "the delay lines' effective permittivity; 1 is air"),
    scansDeg: option(angles.default([0]), 'a set of lines for each of these', { flag: 'scan' }),
    phiDeg: option(angle.default(0), 'the plane of the scan'),
    z0Ohm: option(ohms.default(50), 'the impedance that the attenuators match'),
    resistors: option(z.enum(['E24', 'E96']).default('E96'), 'the series of values in stock'),
    out: option(output.optional(), 'the sheet'),
  },

  run({ array, scansDeg, phiDeg, permittivity, z0Ohm, resistors }) {
    const scans = scansDeg.map((scanDeg) => ({ scanDeg, phiDeg }));
    const parts = { effectivePermittivity: permittivity, z0Ohm, series: resistors };
    return { result: { scansDeg, channels: buildSheet(buildArray(array.value), scans, parts) } };
  },

  report: ({ result: { channels } }, { array, scansDeg, permittivity, z0Ohm, resistors }) => ({
    title: `Build sheet for ${array.shortName}`,
    blocks: [
      `T-pads for ${z0Ohm} Ω, behind an equal divider: two series resistors, and the shunt to ground between them.`,
      padTable(channels, resistors),
      `Line to add to each channel, at an effective permittivity of ${permittivity}, and its phase at ${formatFrequency(array.value.frequencyHz)}.`,
      lineTable(channels, scansDeg),
    ],
  }),

  outputs: { out: { csv: ({ result }) => sheetCsv(result.channels, result.scansDeg), ...asPage } },
});
