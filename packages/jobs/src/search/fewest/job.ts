import { join } from 'node:path';
import { toArrayFile, writeArray } from '@beambench/formats';
import { type FamilyDesign, fewestShifters, type Specification } from '@beambench/kernel';
import { checkWritable } from '../../engine/disk.js';
import { defineJob } from '../../engine/job.js';
import { facts } from '../../report/blocks.js';
import { bestSoFar } from '../best-so-far.js';
import { bestFound, elementFact, shortfall } from '../blocks.js';
import { elementOf } from '../inputs.js';
import { type ArrayContents, asArray } from '../outputs.js';
import { fewestInput, specificationOf } from './input.js';
import { sideBySide } from './side-by-side.js';

const FAMILIES = ['uniform', 'random', 'interwoven'] as const;

export interface Fewest {
  /** These three are the winner's, or null if no design meets the limits. */
  readonly shifters: number | null;
  readonly family: FamilyDesign['family'] | null;
  readonly array: ArrayContents | null;
  /** Fewest phase shifters first. */
  readonly designs: readonly (Omit<FamilyDesign, 'design'> & { readonly array: ArrayContents })[];
  readonly limits: Pick<Specification, 'beamwidthDeg' | 'sllLimitDb' | 'lossLimitDb'> & {
    readonly yield?: number;
  };
  readonly exact: false;
  readonly moves: number;
  readonly seed: number;
  readonly searchMs: number;
}

export default defineJob({
  input: fewestInput,

  async run(input, context) {
    const { outDir, seconds, seed } = input;
    const specification = specificationOf(input);
    const pathOf = (family: string): string => join(outDir ?? '', `${family}.yaml`);
    if (outDir !== undefined) for (const family of FAMILIES) await checkWritable(pathOf(family), []);

    const startMs = performance.now();
    const { designs, moves } = await fewestShifters(specification, {
      seconds,
      moves: input.moves,
      seed,
      signal: context.signal,
      onProgress: (family, spent) => {
        context.progress(`Trying ${family} feeds`, spent, 1);
      },
    });
    const searchMs = performance.now() - startMs;
    if (outDir !== undefined)
      for (const { family, design } of designs) await context.save(pathOf(family), writeArray(design));

    const best = designs.at(0);
    const result: Fewest = {
      shifters: best?.shifters ?? null,
      family: best?.family ?? null,
      designs: designs.map(({ design, ...figures }) => ({ ...figures, array: toArrayFile(design) })),
      limits: {
        beamwidthDeg: input.beamwidthDeg,
        sllLimitDb: input.sllDb,
        lossLimitDb: input.lossDb,
        yield: input.yield,
      },
      exact: false,
      moves,
      seed,
      searchMs,
      array: best ? toArrayFile(best.design) : null,
    };
    return { ...bestSoFar(result, context), isMet: best !== undefined, design: best?.design, designs };
  },

  report({ result, designs, isMet }, input) {
    const { beamwidthDeg, scanDeg, sllDb, lossDb } = input;
    const lacking = FAMILIES.filter((family) => !designs.some((design) => design.family === family));
    const anyLacking = new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(lacking);
    return {
      title: `The fewest phase shifters for a beam of ${beamwidthDeg}° that scans to ${scanDeg}°`,
      blocks: [
        isMet && sideBySide(designs, input),
        ...designs.map(({ family, price }) => shortfall(price, scanDeg, `the ${family} feed's beam`)),
        facts(
          !isMet && [
            'Limits',
            `${beamwidthDeg}° of beamwidth, side lobes of ${sllDb} dB, ${lossDb} dB of loss`,
          ],
          elementFact({ element: elementOf(input.cos) }),
          ['Taper', 'raised cosine'],
          ['Excitation', input.excitation],
          ['Steering', input.steering],
        ),
        lacking.length > 0 &&
          (result.interrupted
            ? `Stopped before any ${anyLacking} design was found.`
            : `No ${anyLacking} design was found that meets the limits.`),
        isMet && bestFound(Math.max(1, result.moves), result.seed, result.searchMs),
      ],
    };
  },

  outputs: { out: asArray },
});
