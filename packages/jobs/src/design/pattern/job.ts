import { formatFrequency } from '@beambench/formats';
import { type Beam, buildArray, channelBeam, isPlanar, realBeam, THESIS_DEFAULTS } from '@beambench/kernel';
import { z } from 'zod';
import { argument, option } from '../../engine/fields.js';
import { defineJob } from '../../engine/job.js';
import { distance, metres } from '../../inputs/distance.js';
import { arrayFile } from '../../inputs/files.js';
import { angle, angles, decibels, frequency, output, whole } from '../../inputs/values.js';
import { figure } from '../../report/blocks.js';
import { asFigure, asPage } from '../../report/page.js';
import { hardwareInput, warnOfNoise, withHardware } from '../hardware.js';
import { beamFacts, budgetTable, channelFacts } from './facts.js';
import { beamFigures, lobeFigures } from './figures-of-merit.js';
import { type Scene, VIEWS } from './views.js';

type ViewName = keyof typeof VIEWS;

export default defineJob({
  input: {
    array: argument('ARRAY', arrayFile, 'an ARRAY file'),
    scanDeg: option(angle.default(0), 'the commanded angle from broadside'),
    phiDeg: option(angle.default(0), 'the plane of the scan and of the cut, from the x axis'),
    frequencyHz: option(frequency.optional(), "default: the array's own"),
    distanceM: option(
      distance.optional(),
      "from the array's centre to the probe, such as 7.5m; by default the far field",
    ),
    sllDb: option(decibels.optional(), 'the side-lobe limit for the maximum scan (default: -15)'),
    channel: option(whole(1, 1e9).optional(), 'drive this channel alone, for its sub-array pattern', {
      conflicts: ['scanDeg'],
    }),
    out: option(output.optional(), 'the view, or a page of it all'),
    view: option(z.enum(Object.keys(VIEWS) as ViewName[]).optional(), 'what to write, by default the cut', {
      value: 'VIEW',
      needs: ['out'],
    }),
    anglesDeg: option(angles.optional(), 'θ, for a cut (default: -90 to 90, finely) or a grid (0:180:0.5)'),
    phisDeg: option(angles.optional(), 'φ, for a grid (default: 0:360:1)', { needs: ['out'] }),
    rangeDb: option(whole(5, 300).default(50), 'how far below the peak to draw', { value: 'DB' }),
    precision: option(z.enum(['auto', 'double']).default('auto'), 'double is for nulls below -90 dB'),
    ...hardwareInput,
  },

  async run(input, context) {
    const { scanDeg, phiDeg, distanceM, channel, sllDb, anglesDeg, phisDeg, rangeDb, precision } = input;
    const design = withHardware(input.array.value, input);
    warnOfNoise(design, context);
    const array = buildArray(design, input.frequencyHz);
    const isSteered = channel === undefined;
    const driven = isSteered ? realBeam(array, { scanDeg, phiDeg }) : channelBeam(array, channel - 1);
    const beam: Beam = { ...driven, phiDeg, distanceM };
    const result = isSteered ? await beamFigures(design, beam, sllDb, context) : lobeFigures(design, beam);

    const limitDb = sllDb ?? THESIS_DEFAULTS.sllLimitDb;
    const peakDb = result.peakDb ?? result.directivityDbi ?? 0;
    const scene: Scene = {
      beam,
      title: titleOf(input.array.shortName, beam, channel),
      thetaDeg: anglesDeg && Float64Array.from(anglesDeg),
      phiDeg: phisDeg && Float64Array.from(phisDeg),
      rangeDb,
      precision,
      limit: isSteered ? { name: `${limitDb} dB from the peak`, levelDb: peakDb + limitDb } : undefined,
    };
    return { result, design, scene, limitDb, view: input.view ?? (phisDeg ? 'grid' : 'cut') };
  },

  report({ result, design, scene, limitDb, view }, { channel }) {
    const { array } = scene.beam;
    const others: ViewName[] = isPlanar(array) ? ['cut', 'uv', 'layout'] : ['cut', 'currents', 'phases'];
    return {
      title: scene.title,
      blocks: [
        channel === undefined ? beamFacts(result, design, array, limitDb) : channelFacts(result, design),
        ...[...new Set([view, ...others])].map((name) =>
          figure(name, (plots) => VIEWS[name].figure(plots, scene)),
        ),
        budgetTable(result),
      ],
    };
  },

  outputs: { out: { csv: ({ view, scene }) => VIEWS[view].csv(scene), ...asFigure(), ...asPage } },
});

function titleOf(name: string, { array, scanDeg, phiDeg, distanceM }: Beam, channel?: number): string {
  const setting = channel === undefined ? ` steered to ${scanDeg}°` : `, channel ${channel},`;
  const plane = phiDeg ? ` in φ = ${phiDeg}°` : '';
  const range = distanceM === undefined ? '' : `, seen from ${metres(distanceM)}`;
  return `${name}${setting}${plane} at ${formatFrequency(array.frequencyHz)}${range}`;
}
