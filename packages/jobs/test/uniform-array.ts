// One array, and its field by a plain sum that shares no code with the kernel.
const WAVELENGTH_M = 0.299792458;
const radians = (angleDeg) => (angleDeg * Math.PI) / 180;

export const UNIFORM_16 = {
  version: 1,
  frequency: '1 GHz',
  spacing: 0.5,
  element: { cos: 1 },
  taper: { raisedCosine: 1 },
  feed: { kind: 'grouped', order: Array(16).fill(1) },
};

export function levelDbAt(thetaDeg, { scanDeg = 0, distanceM = 1e6 }) {
  const range = distanceM / WAVELENGTH_M;
  const [x, z] = [range * Math.sin(radians(thetaDeg)), range * Math.cos(radians(thetaDeg))];
  let [re, im] = [0, 0];
  for (let n = 0; n < 16; n++) {
    const at = (n - 7.5) / 2;
    const path = Math.hypot(x - at, z);
    const phase = -2 * Math.PI * (path - range + at * Math.sin(radians(scanDeg)));
    re += (z / path) * (range / path) * Math.cos(phase);
    im += (z / path) * (range / path) * Math.sin(phase);
  }
  return 20 * Math.log10(Math.hypot(re, im) + 1e-9);
}

/** An upload of a cut, at each degree in front. */
export function cutOf(levelDb, name = 'cut.csv') {
  const rows = Array.from({ length: 179 }, (_, i) => `${i - 89},${levelDb(i - 89)}`);
  return { name, text: `theta_deg,level_db\n${rows.join('\n')}` };
}

export const COS_CUT = cutOf((theta) => 20 * Math.log10(Math.cos(radians(theta))), 'patch.csv');
