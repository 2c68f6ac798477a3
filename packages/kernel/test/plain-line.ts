// A line of groups worked out from the formulas alone, to check what the searches claim. It imports nothing.
const RAD = Math.PI / 180;
const ANGLES = Array.from({ length: 9001 }, (_, i) => -90 + i / 50);

/** cos θ elements, unless `element(θ, n)` gives antenna n's field as [amplitude, phase]. Angles are in degrees. */
export function plainLine(order, { spacings = order.map(() => 0.5), edge = 0.25, element = undefined } = {}) {
  const aperture = order.reduce((total, size, g) => total + size * spacings[g], 0);
  const groups = [];
  for (
    let g = 0, left = -aperture / 2, first = 0;
    g < order.length;
    first += order[g], left += order[g] * spacings[g++]
  ) {
    const antennas = Array.from({ length: order[g] }, (_, m) => [first + m, left + (m + 0.5) * spacings[g]]);
    const fields = ANGLES.map((angle) =>
      antennas.reduce(
        ([re, im], [n, x]) => {
          const [size, own] = element?.(angle, n) ?? [Math.cos(angle * RAD), 0];
          const phase = own * RAD + 2 * Math.PI * x * Math.sin(angle * RAD);
          return [re + size * Math.cos(phase), im + size * Math.sin(phase)];
        },
        [0, 0],
      ),
    );
    groups.push({ size: order[g], centre: left + (order[g] * spacings[g]) / 2, fields });
  }

  /** The wave into each group: its divider gives each antenna 1/√n of it. */
  function steered(scanDeg) {
    const part = (of) =>
      groups.map(({ size, centre }) => {
        const current = edge + (1 - edge) * Math.cos((Math.PI * centre) / aperture);
        return Math.sqrt(size) * current * of(-2 * Math.PI * centre * Math.sin(scanDeg * RAD));
      });
    return { re: part(Math.cos), im: part(Math.sin) };
  }

  function beam(scanDeg, weights = steered(scanDeg)) {
    const levels = ANGLES.map((_, i) => {
      let [re, im] = [0, 0];
      for (let g = 0; g < groups.length; g++) {
        const field = groups[g].fields[i];
        re += (weights.re[g] * field[0] - weights.im[g] * field[1]) / Math.sqrt(order[g]);
        im += (weights.re[g] * field[1] + weights.im[g] * field[0]) / Math.sqrt(order[g]);
      }
      return 10 * Math.log10(re * re + im * im);
    });
    const indexOf = (angle) => Math.round(50 * (angle + 90));
    let top = indexOf(scanDeg);
    while (levels[top + 1] > levels[top]) top++;
    while (levels[top - 1] > levels[top]) top--;
    let [lower, upper] = [top, top];
    while (levels[upper + 1] <= levels[upper]) upper++;
    while (levels[lower - 1] <= levels[lower]) lower--;
    // Round the line's axis, cos² θ elements radiate π/2·cos θ times the power in the cut.
    const radiated = levels.reduce((total, db, i) => total + 10 ** (db / 10) * Math.cos(ANGLES[i] * RAD), 0);
    const [before, after] = [levels[top - 1] - levels[top], levels[top + 1] - levels[top]];
    return {
      peakDb: levels[top],
      peakDeg: ANGLES[top] + (before - after) / (before + after) / 100,
      sllDb: Math.max(...levels.slice(0, lower), ...levels.slice(upper + 1)) - levels[top],
      hpbwDeg: levels.slice(lower, upper).filter((db) => db > levels[top] - 3.0103).length / 50,
      directivityDbi: levels[top] + 10 * Math.log10((8 * 50) / (radiated * RAD)),
      highestDb: (from, to = from) => Math.max(...levels.slice(indexOf(from), indexOf(to) + 1)) - levels[top],
    };
  }
  return { aperture, steered, beam };
}
