import { InputError } from '@beambench/kernel';
import type { BiasChannel } from './role.js';

/** A limit may lie this far past the end of a source's range, or one code if that is more. */
const REACH_VOLTS = 0.01;

export interface BiasLimits extends BiasChannel {
  readonly slewVoltsPerSecond: number;
  /** Where the channel is left. Default 0 V, or the limit nearest to it. */
  readonly safeVolts?: number;
}

/** The voltages that an output can give at the load: offsetVolts + code · stepVolts. The step may be negative. */
export interface Scale {
  readonly offsetVolts: number;
  readonly stepVolts: number;
  readonly leastCode: number;
  readonly mostCode: number;
}

/** To the nanovolt, so that 15000 steps of 1 mV are 15 V and not a hair more. */
export function voltsOf({ offsetVolts, stepVolts }: Scale, code: number): number {
  return Math.round((offsetVolts + code * stepVolts) * 1e9) / 1e9 + 0;
}

export function clamp(value: number, least: number, most: number): number {
  return Math.min(Math.max(value, least), most);
}

export function nearestCode(scale: Scale, volts: number): number {
  const code = Math.round((volts - scale.offsetVolts) / scale.stepVolts) + 0;
  return clamp(code, scale.leastCode, scale.mostCode);
}

export function isWithin({ minVolts, maxVolts }: BiasChannel, volts: number): boolean {
  return typeof volts === 'number' && volts >= minVolts && volts <= maxVolts;
}

export function requireWithinLimits(channel: BiasChannel, volts: number): void {
  if (isWithin(channel, volts)) return;
  const { name, minVolts, maxVolts } = channel;
  throw new InputError(
    `bias channel "${name}" may have from ${minVolts} V to ${maxVolts} V, so ${volts} V is refused`,
  );
}

/** The part of `scale` whose every code is within the channel's limits. */
export function allowedScale(scale: Scale, channel: BiasLimits): Scale {
  const { name, minVolts, maxVolts, slewVoltsPerSecond } = channel;
  if (!(minVolts < maxVolts && slewVoltsPerSecond > 0 && Number.isFinite(slewVoltsPerSecond))) {
    throw new InputError(`bias channel "${name}" needs minVolts below maxVolts, and a slew rate above 0`);
  }
  const [a, b] = [minVolts, maxVolts].map((volts) => nearestCode(scale, volts));
  const reachVolts = Math.max(REACH_VOLTS, Math.abs(scale.stepVolts)) + 1e-9;
  const shortVolts = Math.max(Math.abs(voltsOf(scale, a) - minVolts), Math.abs(voltsOf(scale, b) - maxVolts));
  if (!(shortVolts <= reachVolts)) {
    throw new InputError(
      `bias channel "${name}" is to span ${minVolts} V to ${maxVolts} V, but its output reaches only ` +
        `${voltsOf(scale, a)} V to ${voltsOf(scale, b)} V; narrow its limits, or check its output and gain`,
    );
  }
  const inward = (code: number, step: number): number =>
    isWithin(channel, voltsOf(scale, code)) ? code : code + step;
  const [leastCode, mostCode] = [inward(Math.min(a, b), 1), inward(Math.max(a, b), -1)];
  if (leastCode > mostCode) throw new InputError(`no code lies within the limits of bias channel "${name}"`);
  return { ...scale, leastCode, mostCode };
}

/** Two channels on one output would each pass the other's limits and slew. */
export function requireOwnOutputs(
  channels: readonly (BiasChannel & { output: number; chip?: number })[],
): void {
  for (const channel of channels) {
    const first = channels.find(({ output, chip }) => output === channel.output && chip === channel.chip);
    if (first && first !== channel)
      throw new InputError(`bias channels "${first.name}" and "${channel.name}" are on the same output`);
  }
}
