// The keys of an ARRAY file beside its feed and element, each with its way back from the design.
import type { Column, Coupling, Hardware, Taper } from '@beambench/kernel';
import { z } from 'zod';
import { angle, number, quantity, scalar, whole } from '../fields.js';
import { parseAmplitude, ports } from './feeds.js';
import type { Reader } from './reader.js';

const decibels = number(z.number(), 'dB');
/** Side lobes lie below the peak, whichever sign they are written with. */
const sideLobes = decibels.transform((level) => -Math.abs(level));

const TAPERS = 'raisedCosine, taylor (perhaps with nbar), chebyshev and explicit';

const shapedTaper = z
  .strictObject(
    {
      raisedCosine: quantity(parseAmplitude, z.number().min(0).max(1)).optional(),
      taylor: sideLobes.optional(),
      nbar: number().optional(),
      chebyshev: sideLobes.optional(),
      explicit: z.array(number()).optional(),
    },
    {
      error: ({ code }) =>
        code === 'invalid_type' ? 'expected "uniform", or a shape such as { raisedCosine: 0.25 }' : undefined,
    },
  )
  .transform(({ raisedCosine, taylor, nbar, chebyshev, explicit }, context): Taper => {
    const tapers: Taper[] = [];
    if (raisedCosine !== undefined) tapers.push({ kind: 'raised-cosine', edge: raisedCosine });
    if (taylor !== undefined) tapers.push({ kind: 'taylor', sllDb: taylor, nbar: nbar ?? 4 });
    if (chebyshev !== undefined) tapers.push({ kind: 'chebyshev', sllDb: chebyshev });
    if (explicit) tapers.push({ kind: 'explicit', amplitudes: explicit });
    if (tapers.length === 1 && (nbar === undefined || taylor !== undefined)) return tapers[0];
    context.addIssue({ code: 'custom', message: `expected one of ${TAPERS}` });
    return z.NEVER;
  });

export const taper = z.preprocess(
  (written) =>
    typeof written === 'string' && /^(uniform|none)$/i.test(written) ? { raisedCosine: 1 } : written,
  shapedTaper,
);

export function fromTaper(taper: Taper): object {
  switch (taper.kind) {
    case 'raised-cosine':
      return { raisedCosine: taper.edge };
    case 'taylor':
      return { taylor: taper.sllDb, nbar: taper.nbar };
    case 'chebyshev':
      return { chebyshev: taper.sllDb };
    case 'explicit':
      return { explicit: taper.amplitudes };
  }
}

export const column = z.strictObject({
  patches: number(),
  spacing: scalar,
  line: angle.optional(),
  zigzag: scalar.optional(),
  amplitudes: z.array(number()).optional(),
});

export function toColumn(written: z.output<typeof column>, { wavelengths }: Reader): Column {
  const { spacing, line, zigzag, ...rest } = written;
  return {
    ...rest,
    spacingWavelengths: wavelengths(spacing, 'column', 'spacing'),
    lineDeg: line,
    zigzagWavelengths: zigzag === undefined ? undefined : wavelengths(zigzag, 'column', 'zigzag'),
  };
}

export function fromColumn({ spacingWavelengths, lineDeg, zigzagWavelengths, ...rest }: Column): object {
  return { ...rest, spacing: spacingWavelengths, line: lineDeg, zigzag: zigzagWavelengths };
}

/** People count channels from 1. */
export const hardware = z
  .strictObject({
    phaseBits: number().optional(),
    attenuator: z.strictObject({ bits: number(), step: decibels }).optional(),
    failed: z.array(whole(1, 1e9)).optional(),
  })
  .transform(({ phaseBits, attenuator, failed }): Hardware => ({
    phaseBits,
    attenuator: attenuator && { bits: attenuator.bits, stepDb: attenuator.step },
    failed: failed?.map((channel) => channel - 1),
  }));

export function fromHardware({ phaseBits, attenuator, failed }: Hardware): object {
  return {
    phaseBits,
    attenuator: attenuator && { bits: attenuator.bits, step: attenuator.stepDb },
    failed: failed?.map((channel) => channel + 1),
  };
}

export const coupling = z.strictObject({ file: z.string(), ports: ports.optional() });

export function toCoupling({ file, ports }: z.output<typeof coupling>, reader: Reader): Coupling {
  return { ...reader.network(file, 'coupling', 'file'), ports };
}

export const losses = z.record(z.string(), number(z.number().min(-100).max(100), 'dB'));
