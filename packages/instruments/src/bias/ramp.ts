import {
  allowedScale,
  type BiasLimits,
  clamp,
  nearestCode,
  requireWithinLimits,
  type Scale,
  voltsOf,
} from './limits.js';
import type { FoundVolts } from './role.js';
import { wait } from '../wait.js';

/** A step is this much time's worth of slew. */
const STEP_SECONDS = 0.01;
/** A slow ramp may take steps of up to ten times that, while they stay this small, to spare a slow link. */
const FINE_VOLTS = 0.1;
/** A supply may keep its setting to 10 mV only. */
const READING_VOLTS = 0.01;

/** One channel, and what is known of its output. */
export interface BiasOutput {
  readonly limits: BiasLimits;
  /** Only the codes within the limits. */
  readonly scale: Scale;
  readonly safeCode: number;
  /** The first code to write: the one that moves the output least. */
  readonly startCode: number;
  /** The codes that the output may be at, which are several after a write that was not confirmed. */
  span?: { readonly low: number; readonly high: number };
}

export type Write = (channel: number, code: number) => Promise<void>;

export function outputFor(limits: BiasLimits, fullScale: Scale, found: FoundVolts): BiasOutput {
  const scale = allowedScale(fullScale, limits);
  const { safeVolts = clamp(0, limits.minVolts, limits.maxVolts) } = limits;
  requireWithinLimits(limits, safeVolts);
  const fromVolts = typeof found === 'number' ? found : { off: scale.offsetVolts, unknown: safeVolts }[found];
  return { limits, scale, safeCode: nearestCode(scale, safeVolts), startCode: nearestCode(scale, fromVolts) };
}

/** Whether an output that reads `volts` is somewhere else than it was put. */
export function hasStrayed({ scale, span }: BiasOutput, volts: number): boolean {
  if (!span) return false;
  const [a, b] = [voltsOf(scale, span.low), voltsOf(scale, span.high)];
  return Math.abs(volts - clamp(volts, Math.min(a, b), Math.max(a, b))) > READING_VOLTS;
}

/** The next code on the way to `target`, and how long the output must rest before it. */
function nextStep(
  output: BiasOutput,
  target: number | undefined,
): { code: number; restMs: number } | undefined {
  if (target === undefined) return undefined;
  if (!output.span) return { code: output.startCode, restMs: 0 };
  const { low, high } = output.span;
  if (low === target && high === target) return undefined;
  const slew = output.limits.slewVoltsPerSecond;
  const codeVolts = Math.abs(output.scale.stepVolts);
  const stepVolts = Math.max(slew * STEP_SECONDS, Math.min(10 * slew * STEP_SECONDS, FINE_VOLTS));
  const stepCodes = Math.max(1, Math.floor(stepVolts / codeVolts + 1e-9));
  const code = clamp(target, high - stepCodes, low + stepCodes);
  return { code, restMs: (1000 * codeVolts * Math.max(code - low, high - code)) / slew };
}

/**
 * Moves the outputs that have a target, side by side. Every voltage that beambench sets passes through here.
 * A rest counts from the end of the output's last write, so delay on the link can only make a ramp slower.
 */
export async function ramp(
  outputs: readonly BiasOutput[],
  targets: readonly (number | undefined)[],
  write: Write,
  signal?: AbortSignal,
): Promise<void> {
  const restingSinceMs = new Array<number>(outputs.length).fill(performance.now());
  for (;;) {
    const steps = outputs.flatMap((output, i) => {
      const step = nextStep(output, targets[i]);
      return step ? [{ i, code: step.code, dueMs: restingSinceMs[i] + step.restMs }] : [];
    });
    if (steps.length === 0) return;
    const { i, code, dueMs } = steps.reduce((first, step) => (step.dueMs < first.dueMs ? step : first));
    await wait(dueMs - performance.now(), signal);

    const output = outputs[i];
    requireWithinLimits(output.limits, voltsOf(output.scale, code));
    output.span &&= { low: Math.min(output.span.low, code), high: Math.max(output.span.high, code) };
    await write(i, code);
    output.span = { low: code, high: code };
    restingSinceMs[i] = performance.now();
  }
}
