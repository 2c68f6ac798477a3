import { readArray } from '@beambench/formats';
import { amplitudeToDb, beamMetrics, degrees, magnitudes, phasesRad } from '@beambench/kernel';
import { steer } from '@beambench/procedures';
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
  const steered = await withBench(
    options,
    design,
    (bench) => steer(design, bench, { ...request, signal, verbose }),
    session,
  );
  warnOfSaturation(session, steered);

  const [amplitudes, phases] = [magnitudes(steered.beam.weights), phasesRad(steered.beam.weights)];
  const channels = steered.codes.map((codes, i) => ({
    phaseCode: codes.phase,
    attenuationCode: codes.attenuation,
    phaseDeg: degrees(phases[i]),
    gainDb: amplitudeToDb(amplitudes[i]),
    ...(steered.outOfReach.includes(i) && { outOfReach: true }),
  }));
  const metrics = beamMetrics(steered.beam);
  session.answer({
    json: { scanDeg: options.scan, channels, ...metrics },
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
    ),
  });
}
