import { basename } from 'node:path';
import { measurementsOf } from '@beambench/analysis';
import { type AntennaFile, parseNumber, writeAntenna } from '@beambench/formats';
import { InputError, sum } from '@beambench/kernel';
import type { TextTable } from '@beambench/plots';
import {
  type Antenna,
  capacitorOf,
  fitAntenna,
  type Measurement,
  type Residual,
  residualsOf,
} from '@beambench/rf';
import type { Command } from 'commander';
import { prepareOutput, wrote } from '../../files.js';
import { optionReader } from '../../options.js';
import { EXIT, type Session } from '../../session.js';
import { counted, fixed, paragraphs, table } from '../../terminal/text.js';
import { antennaPath, loadAntenna, THESIS_ANTENNAS } from './inputs.js';
import { readSweepFolder, requireReflection } from './sweep-folder.js';

const USUALLY_FREE = ['z0Ohm', 'tapMm', 'innerMm', 'outerMm', 'feedNh', 'lossOhm', 'radiationOhm'] as const;
/** More would only slow the fit. */
const MOST_SWEEPS = 16;
/** A fit whose RMS miss is more tolerances than this does not describe the antenna. */
const GOOD_RMS = 1.5;

interface Options {
  readonly free?: string[];
  readonly hold?: { arm: string; setting: number };
  readonly out?: string;
}

const held = optionReader((text) => {
  const [arm, value] = text.split('=') as [string, string?];
  if (value === undefined) throw new InputError('Give an arm and its voltage, like high=5V');
  return { arm, setting: parseNumber(value, 'V') };
});

export function define(command: Command, session: Session): void {
  command
    .argument('<ANTENNA>', `the circuit to start from: an ANTENNA file, or ${THESIS_ANTENNAS.join(', ')}`)
    .argument('[SWEEPS]', 'a folder of Touchstone files (default: the figures in the ANTENNA file)')
    .option('--free <NAME,...>', 'the parameters that may move, such as low.outerMm', (text) =>
      text.split(/\s*,\s*/),
    )
    .option('--hold <ARM=V>', 'the arm that stayed fixed, if the sweeps vary only one of two', held)
    .option('--out <ANTENNA>', 'write the fitted circuit and its residuals; .yaml')
    .action((name: string, folder: string | undefined, options: Options) =>
      run(name, folder, options, session),
    );
}

async function run(
  name: string,
  folder: string | undefined,
  options: Options,
  session: Session,
): Promise<void> {
  if (options.hold && folder === undefined) throw new InputError('--hold needs a folder of sweeps');
  const file = await loadAntenna(name);
  const save = await prepareOutput<AntennaFile>(options.out, { yaml: writeAntenna, yml: writeAntenna }, [
    antennaPath(name),
  ]);
  const { antenna: start, measured } =
    folder === undefined ? file : await fromSweeps(file.antenna, folder, options);
  if (measured.length === 0) {
    throw new InputError(
      folder === undefined
        ? `${name} has no "measured" figures; add some, or name a folder of sweeps`
        : `the sweeps in ${folder} show no dip in the arms' bands`,
    );
  }
  const isSeen = (arm: string): boolean => measured.some((one) => one.arm === arm);
  const usual = start.arms.flatMap((arm) =>
    USUALLY_FREE.filter((key) => isSeen(arm.name) && arm[key] > 0).map((key) => `${arm.name}.${key}`),
  );
  const free = [...new Set(options.free ?? file.free ?? usual)];
  const antenna = fitAntenna(start, free, measured);
  const residuals = residualsOf(antenna, measured);
  const description =
    folder === undefined ? file.description : `FITTED to the sweeps in ${basename(folder)}.`;
  await save({ description, antenna, free, measured: residuals });

  const [before, after] = [residualsOf(start, measured), residuals].map(rmsOf);
  if (after > GOOD_RMS)
    session.warn('the circuit does not fit these figures; free more parameters, or start nearer');
  session.answer({
    json: { antenna, free, residuals, rmsMiss: after, startRmsMiss: before },
    text: paragraphs(
      table(residualsTable(residuals)),
      `${counted(free.length, 'parameter')} fitted to ${counted(measured.length, 'figure')}. ` +
        `The RMS miss went from ${fixed(before, 2)} to ${fixed(after, 2)} tolerances.`,
      wrote(options.out),
    ),
    exitCode: after > GOOD_RMS ? EXIT.unmet : EXIT.done,
  });
}

const rmsOf = (residuals: readonly Residual[]): number =>
  Math.sqrt(sum(residuals.map(({ miss }) => miss ** 2)) / residuals.length);

function residualsTable(residuals: readonly Residual[]): TextTable {
  return {
    heading: ['Arm', 'Bias', 'Figure', 'Limit', 'Measured', 'Tolerance', 'Model', 'Miss'],
    rows: residuals.map(({ arm, settings, figure, bound, value, tolerance, model, miss }) => [
      arm,
      settings.join(', '),
      figure,
      bound ? `at ${bound}` : '',
      fixed(value, 1),
      fixed(tolerance, 2),
      fixed(model, 1),
      fixed(miss, 1),
    ]),
  };
}

async function fromSweeps(
  start: Antenna,
  path: string,
  { hold }: Options,
): Promise<{ antenna: Antenna; measured: Measurement[] }> {
  const folder = await readSweepFolder(path);
  const varied = start.arms.flatMap(({ name }, arm) => (name === hold?.arm ? [] : [arm]));
  if (varied.length !== folder.limits.length) {
    throw new InputError(
      `the names in ${path} carry ${counted(folder.limits.length, 'setting')}, but the arms are ` +
        `${start.arms.map(({ name }) => name).join(', ')}; --hold ARM=V names an arm that was not varied`,
    );
  }
  const channels = varied.map((arm, k) => ({
    ...start.arms[arm],
    parameter: requireReflection(folder, start.feed === 'dual' && arm === 1 ? 'S22' : 'S11'),
    limits: folder.limits[k],
  }));
  const stride = Math.max(1, (folder.sweeps.length - 1) / (MOST_SWEEPS - 1));
  const sweeps = folder.sweeps.filter((_, i) => Math.round(Math.round(i / stride) * stride) === i);

  // Sweeps over fixed capacitors become the states of a bank.
  const states = varied.map((_, k) =>
    [...new Set(sweeps.map(({ settings }) => settings[k]))].sort((a, b) => a - b),
  );
  const isBank = folder.unit === 'pF';
  const arms = start.arms.map((arm, i) => {
    const { seriesOhm, q, packageNh } = capacitorOf(start, i);
    const statesPf = states[varied.indexOf(i)];
    return isBank && varied.includes(i)
      ? { ...arm, capacitor: { kind: 'bank' as const, statesPf, seriesOhm, q, packageNh } }
      : arm;
  });
  const measured = measurementsOf(channels, sweeps).map((one) => ({
    ...one,
    settings: arms.map((_, arm) => {
      const k = varied.indexOf(arm);
      if (k < 0) return hold?.setting ?? 0;
      return isBank ? states[k].indexOf(one.settings[k]) : one.settings[k];
    }),
  }));
  return { antenna: { ...start, arms }, measured };
}
