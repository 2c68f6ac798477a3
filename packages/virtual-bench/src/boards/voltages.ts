export interface VoltageChange {
  /** By `performance.now()`. */
  readonly atMs: number;
  readonly volts: readonly number[];
}

/** The terminals of a virtual bias source, in the order of its outputs. */
export interface VirtualOutputs {
  readonly volts: () => number[];
  /** How they began, and then every change: all that a load has seen. */
  readonly history: readonly VoltageChange[];
}

/** `record` must follow anything that may change the voltages. */
export function voltageRecorder(volts: () => number[]): VirtualOutputs & { readonly record: () => void } {
  const history: VoltageChange[] = [{ atMs: performance.now(), volts: volts() }];
  function record(): void {
    const [before, now] = [history[history.length - 1].volts, volts()];
    if (now.some((value, i) => value !== before[i])) history.push({ atMs: performance.now(), volts: now });
  }
  return { volts, history, record };
}
