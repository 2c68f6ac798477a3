import { z } from 'zod';
import { angle, duration, frequency, number, whole } from '../fields.js';
import { bridge, connection, inMs, lineEnd, oneOrMore, pin } from './connection.js';
import { attenuators, miniCircuits, shifters, stepDb, stepDeg } from './parts.js';

const command = z.string('expected text; put it in quotes').regex(/^[\t -~]+$/, 'expected one line of ASCII');
const channels = whole(1, 4096);
const bits = whole(1, 16);
const settle = duration.optional();

/** Unless they say otherwise, the codes share one turn. */
function overOneTurn<Phase extends { bits: number; stepDeg?: number }>(
  phase: Phase,
): Phase & { stepDeg: number } {
  return { ...phase, stepDeg: phase.stepDeg ?? 360 / 2 ** phase.bits };
}

const textBoard = z
  .strictObject({
    driver: z.literal('text-board'),
    ...connection,
    channels,
    firstChannel: whole(0, 65535).optional(),
    phase: z.strictObject({ command, bits, stepDeg: stepDeg.optional() }).transform(overOneTurn),
    attenuation: z.strictObject({ command, bits, stepDb: number(z.number().positive(), 'dB') }).optional(),
    latch: command.optional(),
    enable: oneOrMore(command).optional(),
    safe: oneOrMore(command).optional(),
    identify: command.optional(),
    banner: command.optional(),
    reply: z.union(
      [command, z.number().transform(String), z.null()],
      'expected the text of the reply, or null',
    ),
    echo: z.boolean().optional(),
    lineEnd: lineEnd.optional(),
    startup: duration.optional(),
    settle,
  })
  .refine(({ enable, safe }) => enable === undefined || safe !== undefined, {
    path: ['enable'],
    error: 'it needs "safe", the commands that undo it',
  });

const adar1000 = z
  .strictObject({
    driver: z.literal('adar1000'),
    ...bridge,
    channels,
    select: oneOrMore(pin),
    inputs: z.array(channels).optional(),
    mode: z.enum(['receive', 'transmit']).default('receive'),
    registers: z.array(z.tuple([whole(1, 0x7ff), whole(0, 0xff)], 'expected [register, value]')).optional(),
    powerUp: z.enum(['ask', 'automatic']).optional(),
    stepDb: stepDb.optional(),
    readBack: z.boolean().optional(),
    settle,
  })
  .refine(({ channels, inputs }) => inputs === undefined || inputs.length === channels, {
    path: ['inputs'],
    error: 'it must list one input for each channel',
  })
  .refine(({ mode, registers }) => mode === 'receive' || registers !== undefined, {
    path: ['mode'],
    error:
      'power-up leaves 0 V on the gates of external amplifiers; set their bias in "registers", or write "registers: []"',
  })
  .transform((keys) => ({
    ...keys,
    selects: keys.select,
    inputs: keys.inputs ?? Array.from({ length: keys.channels }, (_, i) => i + 1),
  }));

const shiftRegister = z.strictObject({
  driver: z.literal('shift-register'),
  ...bridge,
  channels,
  phase: shifters,
  attenuation: attenuators.optional(),
  settle,
});

const voltageControlled = z.strictObject({
  driver: z.literal('voltage-controlled'),
  phase: z.strictObject({
    frequency,
    volts: z.array(number(z.number(), 'V')).min(2),
    degrees: z.array(angle).min(2),
    bits: bits.default(8),
  }),
  attenuation: attenuators.optional(),
  settle,
});

const manual = z.strictObject({
  driver: z.literal('manual'),
  channels,
  phase: z.strictObject({ bits, stepDeg: stepDeg.optional() }).default({ bits: 9 }).transform(overOneTurn),
  attenuation: attenuators.optional(),
  settle,
});

/** Attenuators alone, with no phase shifters. */
const attenuatorsOnly = z
  .strictObject({ driver: z.literal('mini-circuits'), channels, ...miniCircuits, settle })
  .transform(({ driver, channels, settle, ...keys }) => ({
    driver,
    channels,
    settle,
    attenuation: { part: driver, ...keys },
  }));

export const beamformer = z
  .discriminatedUnion('driver', [
    textBoard,
    adar1000,
    shiftRegister,
    voltageControlled,
    manual,
    attenuatorsOnly,
  ])
  .refine(
    (entry) =>
      'address' in entry || entry.attenuation === undefined || entry.attenuation.address !== undefined,
    { path: ['attenuation'], error: 'it needs the "address" of its bridge' },
  )
  .transform((entry) => inMs(entry));
