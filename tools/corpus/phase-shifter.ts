/** The phase-to-voltage table of a real analogue shifter, measured at 44 voltages. */
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { buildPhaseTable, phaseAtVolts, voltsForPhase } from '@beambench/analysis';
import { readSweep } from '@beambench/formats';

const SWEEP = 'touchstone/phase-shifter-vs-voltage';
const FREQUENCY_HZ = 5.8e9;
/** Volts and degrees, by NumPy: the angle of S21, interpolated in frequency and unwrapped over voltage. */
const PHASES = [
  [5, 30.49],
  [9, 126.69],
  [14, 228.42],
  [22, 264.44],
];
const MOST_LEFT_OUT_DEG = 2;

type Check = readonly [what: string, got: number, want: number, tolerance: number];

export default async function checkPhaseShifter(corpusFolder: string): Promise<string[]> {
  const folder = join(corpusFolder, SWEEP);
  const sources = await Promise.all(
    (await readdir(folder)).map(async (name) => ({ name, content: await readFile(join(folder, name)) })),
  );
  const sweep = readSweep(sources, { variable: 'voltage' });
  const table = buildPhaseTable(sweep, FREQUENCY_HZ);
  const without = (volts: number): typeof table =>
    buildPhaseTable({ ...sweep, steps: sweep.steps.filter(({ value }) => value !== volts) }, FREQUENCY_HZ);

  const checks: Check[] = [
    ['the number of voltages', table.points.length, 44, 0],
    ...PHASES.flatMap(([volts, phaseDeg]): Check[] => [
      [`the phase at ${volts} V`, phaseAtVolts(table, volts), phaseDeg, 0.02],
      [`the voltage for ${phaseDeg}°`, voltsForPhase(table, phaseDeg).volts, volts, 0.01],
    ]),
    ...table.points
      .slice(1, -1)
      .map(({ volts, phaseDeg }): Check => [
        `${volts} V, left out,`,
        phaseAtVolts(without(volts), volts),
        phaseDeg,
        MOST_LEFT_OUT_DEG,
      ]),
    ['the miss at 300°, which is out of reach,', voltsForPhase(table, 300).missDeg, 264.44 - 300, 0.02],
  ];
  return checks
    .filter(([, got, want, tolerance]) => !(Math.abs(got - want) <= tolerance))
    .map(([what, got, want]) => `${SWEEP}: ${what} is ${got}, not ${want}`);
}
