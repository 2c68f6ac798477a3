/**
 * The piecewise cubic through points that only rise or only fall, which never overshoots them: each inner slope
 * is a weighted harmonic mean of its two chords (Fritsch and Butland 1984). `xs` rise.
 */
export function monotoneCurve(xs: readonly number[], ys: readonly number[]): (x: number) => number {
  const widths = xs.slice(1).map((x, i) => x - xs[i]);
  const chords = widths.map((width, i) => (ys[i + 1] - ys[i]) / width);
  const slopes = xs.map((_, i) => {
    if (i === 0 || i === widths.length) return chords[Math.max(0, i - 1)];
    const [before, after] = [2 * widths[i] + widths[i - 1], widths[i] + 2 * widths[i - 1]];
    return (before + after) / (before / chords[i - 1] + after / chords[i]);
  });
  return (x) => {
    const i = Math.max(
      0,
      widths.findLastIndex((_, k) => xs[k] <= x),
    );
    const t = (x - xs[i]) / widths[i];
    const bend = (1 - t) * (slopes[i] - chords[i]) - t * (slopes[i + 1] - chords[i]);
    return ys[i] + widths[i] * t * (chords[i] + (1 - t) * bend);
  };
}
