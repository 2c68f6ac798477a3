const entry = (targetsHz, settings, reachable = true) => ({
  targetsHz,
  settings,
  reachable,
  expectedHz: targetsHz,
  sigmasHz: [1e5, 2e5],
});
const dip = (frequencyHz) => ({ frequencyHz, sigmaHz: 1e5, levelDb: -12 });

/** The second channel's name would be a formula in a spreadsheet, and end a comment in C. */
export const TABLE = {
  unit: 'V',
  channels: [
    { name: 'Low band', parameter: 'S11', bandHz: [0.7e9, 1.1e9], limits: [0, 14.999] },
    { name: '=1*/', parameter: 'S22', bandHz: [1.6e9, 2.3e9], limits: [0.5, 15] },
  ],
  axesHz: [
    [800e6, 900e6],
    [1800e6, 2000e6],
  ],
  entries: [
    entry([800e6, 1800e6], [0, 0.5]),
    entry([800e6, 2000e6], [1.875, 7.5]),
    entry([900e6, 1800e6], [3.75, 0.75]),
    entry([900e6, 2000e6], [14.999, 15], false),
  ],
  carriers: [
    {
      carriers: [5, 1],
      covered: true,
      entry: entry([859e6, 2140e6], [3, 9]),
      isNearOctave: false,
      harmonics: [],
    },
  ],
  samples: [
    { settings: [0, 0.5], dips: [dip(800e6), dip(1800e6)] },
    { settings: [14, 15], dips: [dip(890e6), undefined] },
  ],
};
