import { amplitudeToDb, beamMetrics, degrees, magnitudes, phasesRad } from '@beambench/kernel';
import { errorsLeftOut, type LeftOut, steer, transmits, unmadeTaper } from '@beambench/procedures';
import { benchInput, onBench } from '../../bench/on-bench.js';
import { argument, option } from '../../engine/fields.js';
import { defineJob } from '../../engine/job.js';
import { arrayFile } from '../../inputs/files.js';
import { angle, frequency } from '../../inputs/values.js';
import { fixed } from '../../report/words.js';
import { steeringInput, taperOf, warnOfShortfalls, warnOfVirtual } from '../steering.js';

export default defineJob({
  input: {
    array: argument('ARRAY', arrayFile, 'an ARRAY file'),
    scanDeg: option(angle, 'the commanded angle from broadside'),
    phiDeg: option(angle.optional(), 'the plane of the scan, for a planar array'),
    frequencyHz: option(frequency.optional(), "the frequency to point at (default: the array's)"),
    ...steeringInput,
    ...benchInput,
  },

  run(input, context) {
    const { scanDeg, phiDeg, frequencyHz } = input;
    const [design, calibration, table] = [input.array.value, input.calibration?.value, input.table?.value];
    const { signal, verbose } = context;
    return onBench(input, context, { underTest: design }, async (bench) => {
      warnOfVirtual(calibration, bench, context);
      const request = { scanDeg, phiDeg, frequencyHz, calibration, table };
      const steered = await steer(design, bench, { ...request, signal, verbose });
      warnOfShortfalls([steered], context);
      const unmade = unmadeTaper(bench, steered, calibration);
      if (unmade) {
        context.warn(
          'the board has no attenuators, so nothing on this bench can make the taper. Unless fixed attenuators or the feed give it, ' +
            `the amplitudes are equal and the side-lobe level is ${fixed(unmade.equalAmplitudeSllDb, 2, ' dB')}`,
        );
      }

      const [amplitudes, phases] = [magnitudes(steered.beam.weights), phasesRad(steered.beam.weights)];
      const channels = steered.codes.map((codes, i) => ({
        phaseCode: codes.phase,
        attenuationCode: codes.attenuation,
        phaseDeg: degrees(phases[i]),
        gainDb: amplitudeToDb(amplitudes[i]),
        ...(steered.outOfReach.includes(i) && { outOfReach: true }),
      }));
      const assumed = { taper: taperOf(design, table), leftOut: errorsLeftOut(steered, calibration, table) };
      const left = transmits(bench) && { transmitting: true };
      return { result: { scanDeg, channels, ...beamMetrics(steered.beam), ...assumed, ...unmade, ...left } };
    });
  },

  report: ({ result: { scanDeg, channels, peakDeg, sllDb, leftOut, taper, transmitting } }, { array }) => ({
    title: `${array.shortName}, steered to ${scanDeg}°`,
    blocks: [
      {
        heading: ['Channel', 'Phase code', 'Phase', 'Attenuation code', 'Level'],
        rows: channels.map(({ phaseCode, phaseDeg, attenuationCode, gainDb }, i) => [
          String(i + 1),
          String(phaseCode),
          fixed(phaseDeg, 1, '°'),
          String(attenuationCode),
          fixed(gainDb, 2, ' dB'),
        ]),
      },
      `The board is set. With these codes${leftOut.includes('channel errors') ? '' : ' and the calibrated errors,'} the simulated peak is at ` +
        `${fixed(peakDeg, 2, '°')}, and the side-lobe level is ${fixed(sllDb, 2, ' dB')}.`,
      `${caveatOf(leftOut)}\nTaper assumed: ${taper}.`,
      transmitting === true && 'The transmitter stays on. "beambench safe" switches it off.',
    ],
  }),
});

function caveatOf(leftOut: readonly LeftOut[]): string {
  if (leftOut.includes('channel errors'))
    return "With no calibration, that leaves out all the board's own errors, so expect higher side lobes.";
  if (leftOut.includes('state errors'))
    return 'That leaves out the errors of these states, so expect higher side lobes; calibrate --states measures them.';
  return 'That leaves out only what the ARRAY file does, such as coupling between elements.';
}
