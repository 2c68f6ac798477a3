// Raw sweeps of calibration standards, saved as files and told apart by their names.
import { InputError } from '@beambench/kernel';
import {
  type ErrorTerms,
  type ForwardSweep,
  isSameSweep,
  type Network,
  solveOnePath,
  solveOnePort,
  type Standard,
  traceOf,
} from '@beambench/rf';
import { readNetwork } from '../networks/index.js';
import { errorAt, type Source } from '../text.js';

/** The words that may name each standard. */
const WORDS = {
  short: ['short'],
  open: ['open'],
  load: ['load', 'match'],
  thru: ['thru', 'through'],
  isolation: ['isolation', 'isoln'],
};
const IDEALS = { short: -1, open: 1, load: 0 };

type Kind = keyof typeof WORDS;

/** Without its folder and extension, in lower case. */
const stemOf = ({ name }: Source): string => name.replace(/^.*[\\/]|\.[^.]*$/g, '').toLowerCase();

function fileFor(kind: Kind, sources: readonly Source[]): Source | undefined {
  const found = sources.filter((source) =>
    stemOf(source)
      .split(/[^a-z]+/)
      .some((word) => WORDS[kind].includes(word)),
  );
  if (found.length > 1)
    throw new InputError(`${found[0].name} and ${found[1].name} could each be the ${kind}; keep one`);
  return found.at(0);
}

/** S11 and S21 of a raw sweep. */
export function forwardSweepOf(source: Source, network: Network): ForwardSweep {
  if (network.ports < 2) throw errorAt(source, undefined, 'it has one port, and S21 is needed');
  return { s11: traceOf(network, 1, 1), s21: traceOf(network, 2, 1) };
}

/**
 * Solves for error terms. A raw file with a model of the same name is that standard; otherwise those named short,
 * open and load are taken as ideal. `used` names the files that counted.
 */
export function readStandards(
  raws: readonly Source[],
  models: readonly Source[] = [],
): { terms: ErrorTerms; used: string[] } {
  const used: string[] = [];
  let frequenciesHz: Float64Array | undefined;
  function read(source: Source): Network {
    const network = readNetwork(source);
    frequenciesHz ??= network.frequenciesHz;
    if (!isSameSweep(network.frequenciesHz, frequenciesHz))
      throw errorAt(source, undefined, `its frequencies are not those of ${used[0]}`);
    if (network.isMagnitudeOnly) throw errorAt(source, undefined, 'it has no phase');
    if (network.z0Ohm[0] !== 50)
      throw errorAt(source, undefined, `it is for ${network.z0Ohm[0]} Ω, and corrections are for 50 Ω`);
    used.push(source.name);
    return network;
  }
  const reflection = (source: Source): Standard['raw'] => traceOf(read(source), 1, 1);

  const modelled = models.map((model) => {
    const raw = raws.find((source) => stemOf(source) === stemOf(model));
    if (!raw) throw errorAt(model, undefined, 'no raw sweep has the name of this model');
    if (fileFor('thru', [raw]))
      throw errorAt(model, undefined, 'a thru cannot have a model; it is taken as flush');
    return { source: raw, standard: { name: stemOf(raw), raw: reflection(raw), actual: reflection(model) } };
  });
  const others = raws.filter((raw) => !modelled.some(({ source }) => source === raw));
  const standards: Standard[] = modelled.map(({ standard }) => standard);
  for (const [name, actual] of Object.entries(IDEALS)) {
    const source = fileFor(name as Kind, others);
    if (source) standards.push({ name, raw: reflection(source), actual });
  }
  if (!frequenciesHz || standards.length < 3) {
    const found = standards.map(({ name }) => name).join(' and ') || 'none';
    throw new InputError(
      `a correction takes three standards, in files named short, open and load; found ${found}`,
    );
  }

  const onePort = solveOnePort(frequenciesHz, standards);
  const thru = fileFor('thru', others);
  if (!thru) return { terms: onePort, used };
  const isolation = fileFor('isolation', others);
  const leakage = isolation && forwardSweepOf(isolation, read(isolation)).s21;
  return { terms: solveOnePath(onePort, forwardSweepOf(thru, read(thru)), leakage), used };
}
