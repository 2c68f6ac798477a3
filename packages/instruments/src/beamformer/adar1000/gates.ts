// The gate bias that an ADAR1000 gives to external amplifiers (data sheet, rev. B, tables 17 to 20).
// Code 0, as after power-up, is 0 V: a depletion-mode amplifier's full current. A higher code is more negative.
import type { Registers } from './chip.js';

export const [MISC_ENABLES, MEMORY_CONTROL] = [0x030, 0x038];
/** With it, a gate has its off value unless its path is enabled. Without it, always its on value. */
const BIAS_CTRL = 0x40;
const BIAS_RAM_BYPASS = 0x20;
const [RX_BIAS_RAM, TX_BIAS_RAM, BIAS_RAM_FETCH] = [0x051, 0x052, 0x08];

/** The registers of its two values. */
interface Gate {
  readonly on: number;
  readonly off: number;
}

/** By the chip's channel. */
export const PA_GATES: readonly Gate[] = [0, 1, 2, 3].map((n) => ({ on: 0x029 + n, off: 0x046 + n }));
export const GATES: readonly Gate[] = [...PA_GATES, { on: 0x02d, off: 0x04a }];

/** The user's own values, by register. */
export type Stated = ReadonlyMap<number, number>;

export function isBiased({ on, off }: Gate, stated: Stated): boolean {
  return Boolean(stated.get(on)) || Boolean(stated.get(off));
}

/** Whether a power amplifier that should have bias has had none since the chip was powered. */
export async function hasBareGate(registers: Registers, stated: Stated): Promise<boolean> {
  for (const { on, off } of PA_GATES.filter((gate) => isBiased(gate, stated)))
    if ((await registers.get(on)) === 0 && (await registers.get(off)) === 0) return true;
  return false;
}

/** Another program has set the gates from the chip's memory, so the registers do not show their values. */
export async function isOnBiasRam(registers: Registers): Promise<boolean> {
  if ((await registers.get(MEMORY_CONTROL)) & BIAS_RAM_BYPASS) return false;
  return (((await registers.get(RX_BIAS_RAM)) | (await registers.get(TX_BIAS_RAM))) & BIAS_RAM_FETCH) !== 0;
}

/**
 * Comes before any path is switched. No voltage is invented: a gate with no stated off value gets the most negative
 * that it is known to bear. Gives whether any gate has bias.
 */
export async function setOffValues(registers: Registers, stated: Stated): Promise<boolean> {
  let hasBias = false;
  for (const { on, off } of GATES) {
    const code =
      stated.get(off) ?? Math.max(await registers.get(off), await registers.get(on), stated.get(on) ?? 0);
    if (code > 0 || stated.has(off)) await registers.set(off, code);
    hasBias ||= code > 0;
  }
  return hasBias;
}

export async function setOnValues(registers: Registers, stated: Stated): Promise<void> {
  for (const { on } of GATES) {
    const code = stated.get(on);
    if (code !== undefined) await registers.set(on, code);
  }
}

/** From now on each gate is at its off value whenever its path is not enabled. */
export async function followEnables(registers: Registers): Promise<void> {
  await registers.set(MISC_ENABLES, (await registers.get(MISC_ENABLES)) | BIAS_CTRL);
  await registers.set(MEMORY_CONTROL, (await registers.get(MEMORY_CONTROL)) | BIAS_RAM_BYPASS);
}
