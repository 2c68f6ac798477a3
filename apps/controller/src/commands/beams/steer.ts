import { readArray } from '@beambench/formats';
import { amplitudeToDb, beamMetrics, degrees, describeTaper, magnitudes, phasesRad } from '@beambench/kernel';
import { errorsLeftOut, type LeftOut, steer, unmadeTaper } from '@beambench/procedures';
import type { Command } from 'commander';
import {
  addBenchOptions,
  addCalibrationOption,
  addTableOption,
  type BenchOptions,
  calibrationFrom,
  type CalibrationOption,
  tableFrom,
  type TableOption,
  warnOfSaturation,
  withBench,
} from '../../benches.js';
import { readSource } from '../../files.js';
import { angle, frequency } from '../../options.js';
import type { Session } from '../../session.js';
import { fixed, paragraphs, table } from '../../terminal/text.js';

interface Options extends BenchOptions, CalibrationOption, TableOption {
  readonly scan: number;
  readonly phi?: number;
  readonly frequency?: number;
}

export function define(command: Command, session: Session): void {
  command
    .argument('<ARRAY>', 'an ARRAY file')
    .requiredOption('--scan <DEG>', 'the commanded angle from broadside', angle)
    .option('--phi <DEG>', 'the plane of the scan, for a planar array', angle)
    .option('--frequency <F>', "the frequency to point at (default: the array's)", frequency);
  addTableOption(addCalibrationOption(addBenchOptions(command))).action((path: string, options: Options) =>
    run(path, options, session),
  );
}

async function run(path: string, options: Options, session: Session): Promise<void> {
  const design = readArray(await readSource(path));
  const calibration = await calibrationFrom(options);
  const beams = await tableFrom(options);
  const request = {
    scanDeg: options.scan,
    phiDeg: options.phi,
    frequencyHz: options.frequency,
    calibration,
    table: beams,
  };
  const { signal, verbose } = session;
  const { steered, unmade } = await withBench(
    options,
    design,
    async (bench) => {
      const set = await steer(design, bench, { ...request, signal, verbose });
      return { steered: set, unmade: unmadeTaper(bench, set, calibration) };
    },
    session,
  );
  warnOfSaturation(session, steered);
  if (unmade) {
    session.warn(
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
  const metrics = beamMetrics(steered.beam);
  const taper = beams ? "the beam table's" : describeTaper(design);
  const leftOut = errorsLeftOut(steered, calibration, beams);
  session.answer({
    json: { scanDeg: options.scan, channels, ...metrics, taper, leftOut, ...unmade },
    text: paragraphs(
      table({
        heading: ['Channel', 'Phase code', 'Phase', 'Attenuation code', 'Level'],
        rows: channels.map(({ phaseCode, phaseDeg, attenuationCode, gainDb }, i) => [
          String(i + 1),
          String(phaseCode),
          fixed(phaseDeg, 1, '°'),
          String(attenuationCode),
          fixed(gainDb, 2, ' dB'),
        ]),
      }),
      `The board is set. With these codes${(calibration ?? beams?.calibrated) ? ' and the calibrated errors,' : ''} the simulated peak is at ` +
        `${fixed(metrics.peakDeg, 2, '°')}, and the side-lobe level is ${fixed(metrics.sllDb, 2, ' dB')}.`,
      `${caveatOf(leftOut)}\nTaper assumed: ${taper}.`,
    ),
  });
}

function caveatOf(leftOut: readonly LeftOut[]): string {
  if (leftOut.includes('channel errors'))
    return "With no calibration, that leaves out all the board's own errors, so expect higher side lobes.";
  if (leftOut.includes('state errors'))
    return 'That leaves out the errors of these states, so expect higher side lobes; calibrate --states measures them.';
  return 'That leaves out only what the ARRAY file does, such as coupling between elements.';
}
