// From a request to the command line that serves it. Values go as --flag=value and paths are whole, so none reads as a flag.
import { basename, join } from 'node:path';
import type { JobRequest, Upload } from '@beambench/console/api';
import { readArray } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import { readRecord } from '@beambench/procedures';
import { z } from 'zod';
import { newRunFolder } from '../benches.js';
import type { ConsoleBench } from './console-bench.js';
import type { Work } from './messages.js';
import { CALIBRATION_FILE, runFileOf, runFolderOf } from './run-files.js';
import { saveUpload } from './uploads.js';

export interface Plan {
  readonly work: Work;
  readonly usesBench: boolean;
  /** The name of the run that it makes, and the paths of what else it may write. */
  readonly run?: string;
  readonly figure?: string;
  readonly array?: string;
  /** The text of the ARRAY file that a search began from. */
  readonly startingArray?: string;
}

export interface Places {
  readonly bench: ConsoleBench;
  readonly runs: string;
  /** For files that last only as long as the job is shown. */
  readonly scratch: string;
}

type Flags = Record<string, string | number | true | readonly string[] | undefined>;

const calibrationInputs = z.object({
  array: z.looseObject({}),
  angleDeg: z.number(),
  isPowerOnly: z.boolean().optional(),
  states: z.union([z.literal('all'), z.object({ scansDeg: z.array(z.number()) })]).optional(),
});

function commandLine(words: readonly string[], flags: Flags): Work & { kind: 'command' } {
  const options = Object.entries(flags).flatMap(([flag, value]) =>
    [value ?? []].flat().map((one) => (one === true ? `--${flag}` : `--${flag}=${one}`)),
  );
  return { kind: 'command', args: [...words, ...options] };
}

export async function planOf(request: JobRequest, { bench, runs, scratch }: Places): Promise<Plan> {
  const figure = join(scratch, 'figure.svg');
  const uploaded = (...uploads: Upload[]): Promise<string[]> =>
    Promise.all(uploads.map((upload) => saveUpload(scratch, upload)));

  // A run needs its ARRAY file to resume, so that is kept beside the runs.
  async function onArray(
    { command, array, calibration }: { command: string; array: string; calibration?: string },
    flags: Flags,
  ): Promise<Work & { kind: 'command' }> {
    readArray({ name: 'array.yaml', content: array });
    const path = await saveUpload(runs, {
      name: 'array.yaml',
      base64: Buffer.from(array).toString('base64'),
    });
    const file = calibration === undefined ? undefined : await runFileOf(runs, calibration, CALIBRATION_FILE);
    return commandLine([command, path], { bench: bench.forArrays, calibration: file, ...flags });
  }

  // Unlike `measure`, `calibrate` must be told its options again.
  function resumedCalibration(folder: string, inputs: unknown): Promise<Work> {
    const { data } = calibrationInputs.safeParse(inputs);
    if (!data) throw new InputError(`${basename(folder)} does not record what was being calibrated`);
    const { array, angleDeg, isPowerOnly, states } = data;
    return onArray(
      { command: 'calibrate', array: JSON.stringify(array) },
      {
        resume: folder,
        angle: angleDeg,
        'power-only': isPowerOnly ? true : undefined,
        states: states && true,
        scan: states === 'all' ? undefined : states?.scansDeg.join(),
      },
    );
  }

  switch (request.command) {
    case 'search': {
      const array = join(scratch, 'array.yaml');
      const flags = { groups: request.groups, sll: request.sllDb, ...searchFlags(request.array), out: array };
      return { work: commandLine(['search'], flags), usesBench: false, array, startingArray: request.array };
    }
    case 'compare': {
      const paths = await uploaded(request.measured, request.simulated);
      return {
        work: commandLine(['compare', ...paths], { ...request.options, scan: request.scanDeg, out: figure }),
        usesBench: false,
        figure,
      };
    }
    case 'diagnose': {
      const paths = await uploaded(request.array, ...request.cuts);
      return {
        work: commandLine(['diagnose', ...paths], {
          ...request.options,
          scan: request.scansDeg.join(),
          out: figure,
        }),
        usesBench: false,
        figure,
      };
    }
    case 'steer':
      return { work: await onArray(request, { scan: request.scanDeg }), usesBench: true };
    case 'calibrate': {
      const folder = newRunFolder('calibrate', runs);
      return { work: await onArray(request, { out: folder }), usesBench: true, run: basename(folder) };
    }
    case 'measure': {
      const folder = newRunFolder('measure', runs);
      const work = await onArray(request, {
        scan: request.scansDeg.join(),
        angles: request.angles,
        out: folder,
      });
      return { work: { ...work, cutsIn: folder }, usesBench: true, run: basename(folder) };
    }
    case 'resume': {
      const folder = await runFolderOf(runs, request.run);
      const { command, inputs } = await readRecord(folder);
      const work =
        command === 'calibrate'
          ? await resumedCalibration(folder, inputs)
          : { ...commandLine(['measure'], { resume: folder, bench: bench.forArrays }), cutsIn: folder };
      return { work, usesBench: true, run: request.run };
    }
    case 'tune': {
      const folder = newRunFolder('tune', runs);
      const work = commandLine(['tune'], { bench: bench.source.name, target: request.targets, out: folder });
      return { work, usesBench: true, run: basename(folder) };
    }
    case 'trace':
      return { work: { kind: 'trace', bench: bench.source, parameter: request.parameter }, usesBench: true };
  }
}

/** What a search takes into account of an array. */
function searchFlags(array: string | undefined): Flags {
  if (array === undefined) return {};
  const { frequencyHz, spacingWavelengths, element, taper, feed } = readArray({
    name: 'array.yaml',
    content: array,
  });
  if (taper.kind !== 'raised-cosine' || (element.kind !== 'cos' && element.kind !== 'isotropic')) {
    throw new InputError('a search needs a raised-cosine taper, and a cos or isotropic element');
  }
  return {
    frequency: `${frequencyHz}Hz`,
    spacing: spacingWavelengths,
    edge: taper.edge,
    cos: element.kind === 'cos' ? element.exponent : element.kind,
    excitation: 'excitation' in feed ? feed.excitation : undefined,
  };
}
