// Numbers as reports write them.

/** A dash for a figure that does not exist, and never "-0.0". */
export function fixed(value: number | null | undefined, decimals: number, unit = ''): string {
  if (value === null || value === undefined) return '-';
  return `${(Number(value.toFixed(decimals)) + 0).toFixed(decimals)}${unit}`;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

export function percent(share: number): string {
  return fixed(100 * share, 1, ' %');
}

/** As the thesis writes it, unless a size has two digits. */
export function orderText(order: readonly number[]): string {
  return order.join(order.some((size) => size > 9) ? ',' : '');
}

/** From indices to the numbers that people use. */
export function channelList(channels: readonly number[]): string {
  return `channel${channels.length === 1 ? '' : 's'} ${channels.map((channel) => channel + 1).join(', ')}`;
}
