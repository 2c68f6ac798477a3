import { complexArray } from '@beambench/kernel';
import type { Device } from '../device.js';
import { virtualEna } from '../ena.js';
import { virtualRotator } from '../rotator.js';
import { virtualDp832, virtualE3631a, virtualKeithley2400 } from './supply.js';

const STAND_INS: Partial<Record<string, () => Device>> = {
  'rigol-dp832': () => virtualDp832().device,
  'keysight-e3631a': () => virtualE3631a().device,
  'keithley-2400': () => virtualKeithley2400().device,
  'text-board': () => (connection) => connection.on('data', () => connection.write('stand-in\r\n')),
  'keysight-ena': () => virtualEna((_, { length }) => complexArray(length), 1e12),
  rotctld: () => virtualRotator(1e6).device,
};

/** A counterpart for a BENCH entry, with nothing connected to it. */
export function standInBoard({ driver }: { readonly driver: string }): Device | undefined {
  return Object.hasOwn(STAND_INS, driver) ? STAND_INS[driver]?.() : undefined;
}
