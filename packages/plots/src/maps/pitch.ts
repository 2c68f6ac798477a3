import type { Positions } from '@beambench/kernel';

/** The usual distance from an antenna to its nearest neighbour: the median over a few of them. */
export function pitchOf({ x, y }: Positions): number {
  const stride = Math.ceil(x.length / 32);
  const gaps = Array.from({ length: Math.ceil(x.length / stride) }, (_, i) =>
    x.reduce(
      (least, _, n) => Math.min(least, Math.hypot(x[n] - x[i * stride], y[n] - y[i * stride]) || least),
      10,
    ),
  );
  return x.length > 1 ? gaps.sort((a, b) => a - b)[gaps.length >> 1] : 0.5;
}
