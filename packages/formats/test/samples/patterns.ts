// One known far field, printed in each format's layout by code that shares nothing with the readers.

const RAD = Math.PI / 180;
const range = (first, last, step) =>
  Array.from({ length: (last - first) / step + 1 }, (_, i) => first + i * step);
const grid = (outer, inner) => outer.flatMap((slow) => inner.map((fast) => [slow, fast]));

/** Lopsided in both angles, so that a swapped axis shows. The vertical component is a quarter of it, 90° ahead. */
export function horizontal(thetaDeg, phiDeg) {
  const [theta, phi] = [thetaDeg * RAD, phiDeg * RAD];
  return {
    size: (1.5 + Math.cos(theta)) * (1 + 0.3 * Math.sin(theta) * Math.sin(phi)),
    phaseRad: 0.8 * Math.sin(theta) * Math.cos(phi),
  };
}

export const totalDb = (theta, phi) => 10 * Math.log10(horizontal(theta, phi).size ** 2 * (1 + 1 / 16));

/** a·horizontal + b·vertical, as real and imaginary parts. */
function mix(theta, phi, a, b) {
  const { size, phaseRad } = horizontal(theta, phi);
  const [re, im] = [size * Math.cos(phaseRad), size * Math.sin(phaseRad)];
  return [a * re - (b * im) / 4, a * im + (b * re) / 4];
}

const eTheta = (theta, phi, sign = 1) =>
  mix(theta, phi, sign * Math.cos(phi * RAD), sign * Math.sin(phi * RAD));
const ePhi = (theta, phi, sign = 1) =>
  mix(theta, phi, -sign * Math.sin(phi * RAD), sign * Math.cos(phi * RAD));
const fields = (theta, phi) => [...eTheta(theta, phi), ...ePhi(theta, phi)];
/** Satimo and NSI give θ ≤ 0 in the unit vectors of the folded direction. */
const foldedSign = (theta) => (theta > 0 ? 1 : -1);
const size = ([re, im]) => Math.hypot(re, im);
const db = (value) => 20 * Math.log10(size(value));
const deg = ([re, im]) => Math.atan2(im, re) / RAD;
const row = (values, separator = ' ') =>
  values
    .map((value) => (typeof value === 'string' || Number.isInteger(value) ? value : value.toFixed(7)))
    .join(separator);
const text = (...lines) => `${lines.flat(2).join('\n')}\n`;

const [THETAS, PHIS] = [range(0, 180, 45), range(0, 300, 60)];
const [SIGNED_THETAS, HALF_PHIS] = [range(-180, 180, 45), range(0, 120, 60)];
const BY_PHI = grid(PHIS, THETAS).map(([phi, theta]) => [theta, phi]);
const SIGNED = grid(HALF_PHIS, SIGNED_THETAS).map(([phi, theta]) => [theta, phi]);
const satimoFields = (theta, phi) => [
  ...ePhi(theta, phi, foldedSign(theta)),
  ...eTheta(theta, phi, foldedSign(theta)),
];
const SATIMO_LAYERS = [
  'E(Phi). Real part',
  'E(Phi). Imaginary part',
  'E(Theta). Real part',
  'E(Theta). Imaginary part',
];
const radians = (angleDeg) => (angleDeg * RAD).toFixed(10);

const nsiBlock = (name, component) => [
  `Theta(deg)  Phi(deg)    Amp     Phase    ${name} Data starts on next line:`,
  SIGNED.map(([t, p]) =>
    row([t, p, db(component(t, p, foldedSign(t))), deg(component(t, p, foldedSign(t)))], '   '),
  ),
  '',
];

const fekoBlock = (hz) => [
  ['', '#Request Name: Far', `#Frequency:   ${hz}`, '#Coordinate System: Spherical'],
  ['#No. of Theta Samples: 5', '#No. of Phi Samples: 6', '#Result Type: Gain', '#No. of Header Lines: 1'],
  '#  "Theta"  "Phi"  "Re(Etheta)"  "Im(Etheta)"  "Re(Ephi)"  "Im(Ephi)" "Gain(Theta)""Gain(Phi)" "Gain(Total)"',
  BY_PHI.map(([t, p]) => row([t, p, ...fields(t, p), db(eTheta(t, p)), db(ePhi(t, p)), totalDb(t, p)])),
];

const graspCuts = (code, components) =>
  text(
    HALF_PHIS.map((p) => [
      'Field data in cuts',
      `-180 45 9 ${p} ${code} 1 2`,
      ...SIGNED_THETAS.map((t) => row(components(t, p))),
    ]),
  );

const emquestSection = (name, level) => [
  `${name},Frequency  (MHz),,,,,,`,
  `,2450,Theta Angle  (°),${THETAS.join()}`,
  `,,Phi Angle  (°),${THETAS.map(() => 'Power  (dBm)').join()}`,
  PHIS.map((p) => `,,${row([p, ...THETAS.map((t) => level(t, p))], ',')}`),
];

/** By file name: the format, and what each must give besides the field. `hasPhase` is true unless it says not. */
export const PATTERN_SAMPLES = {
  'satimo.txt': {
    format: 'satimo',
    quantity: 'gain',
    frequenciesHz: [2.45e9],
    samples: 27,
    content: text(
      ['2', 'Frequency=2450(MHz)', '', ['Phi', 'Theta', ...SATIMO_LAYERS, 'Gain . dB'].join('\t')],
      SIGNED.map(([t, p]) => row([radians(p), radians(t), ...satimoFields(t, p), totalDb(t, p)], '\t')),
    ),
  },
  'satimo-frequencies.txt': {
    format: 'satimo',
    quantity: 'gain',
    frequenciesHz: [2.4e9, 2.5e9],
    samples: 27,
    content: text(
      ['3', ['Frequency', 'Phi', 'Theta', ...SATIMO_LAYERS].join('\t')],
      [2.4e9, 2.5e9].map((hz) =>
        SIGNED.map(([t, p]) => row([hz, radians(p), radians(t), ...satimoFields(t, p)], '\t')),
      ),
    ),
  },
  'satimo-matrix.txt': {
    format: 'satimo',
    quantity: 'gain',
    frequenciesHz: [2.45e9],
    samples: 27,
    content: text(
      ['2', 'Frequency=2450(MHz)', ''],
      ['Phi', ...SATIMO_LAYERS.map((name) => `${name}=${SIGNED_THETAS.map(radians).join('\t')}`)].join('\t'),
      HALF_PHIS.map((p) =>
        row([radians(p), ...grid([0, 1, 2, 3], SIGNED_THETAS).map(([i, t]) => satimoFields(t, p)[i])], '\t'),
      ),
    ),
  },
  'satimo.trx': {
    format: 'satimo-trx',
    quantity: 'gain',
    frequenciesHz: [2.4e9, 2.5e9],
    samples: 27,
    content: text(
      ['TRXV5', 3, 4, 1, 1, 'integer IsSpherical=1'],
      ['Frequency', '5\t2\t2400000000\t2500000000\tLIST\t2400000000\t2500000000'],
      ['Phi', `7\t3\t0\t${radians(120)}\tLIN`, 'Theta', `7\t9\t${radians(-180)}\t${radians(180)}\tLIN`],
      SATIMO_LAYERS.map((name) => [name, '0x1']),
      ['Gain . dB', '0xC0000001'],
      [...SIGNED, ...SIGNED].map(([t, p]) => row(satimoFields(t, p), '\t')),
    ),
  },
  'nsi.txt': {
    format: 'nsi',
    quantity: 'level',
    frequenciesHz: [18e9],
    samples: 27,
    content: text(
      [
        'NSI2000 V4.13.37, Filename:C:\\horn.nsi',
        'Far-field display setup',
        '  Theta (deg)',
        '  Span = 360 deg, #pts = 9',
      ],
      ['  Phi (deg)', '  Span = 120 deg, #pts = 3', '  Coordinate system: Th-Phi; Polarization: L2 Eth-Eph'],
      ['Near-field display setup:', '  Span = 240 deg, #pts = 129', 'Selected beam(s) 1 of 3'],
      ['Beam    Frequency   Pol axis', '2       18.000 GHz  Dual-pol'],
      nsiBlock('P-pol', eTheta),
      nsiBlock('X-pol', ePhi),
    ),
  },
  'hfss.ffd': {
    format: 'hfss-ffd',
    quantity: 'field',
    frequenciesHz: [1e9, 2e9],
    samples: 30,
    content: text(
      ['0 180 5', '0 300 6', 'Frequencies 2'],
      ['1e9', '2.0E+009'].map((hz) => [
        `Frequency ${hz}`,
        ...grid(THETAS, PHIS).map(([t, p]) => row(fields(t, p))),
      ]),
    ),
  },
  'hfss-bare.ffd': {
    format: 'hfss-ffd',
    quantity: 'field',
    frequenciesHz: [undefined],
    samples: 27,
    content: text(
      '-180 180 9',
      '0 120 3',
      grid(SIGNED_THETAS, HALF_PHIS).map(([t, p]) => row(fields(t, p))),
    ),
  },
  'hfss-long.csv': {
    format: 'table',
    quantity: 'field',
    frequenciesHz: [28e9],
    samples: 30,
    content: text(
      '"w [mm]","Freq [GHz]","Phi [deg]","Theta [deg]","re(rETheta) [mV]","im(rETheta) [mV]","re(rEPhi) [mV]","im(rEPhi) [mV]"',
      BY_PHI.map(([t, p]) => row([3, 28, p, t, ...fields(t, p).map((volts) => 1000 * volts)], ',')),
    ),
  },
  'hfss-wide.csv': {
    format: 'table',
    quantity: 'realized-gain',
    frequenciesHz: [28e9],
    samples: 27,
    hasPhase: false,
    content: text(
      `"Theta [deg]",${HALF_PHIS.map((p) => `"RealizedGainTotal [] - Freq='28GHz' Phi='${p}.0000000000002deg'"`).join()}`,
      SIGNED_THETAS.map((t) => row([t, ...HALF_PHIS.map((p) => 10 ** (totalDb(t, p) / 10))], ',')),
    ),
  },
  'cst.ffs': {
    format: 'cst-ffs',
    quantity: 'field',
    frequenciesHz: [1e9, 2e9],
    samples: 30,
    content: text(
      ['// CST Farfield Source File', '// Version:', '3.0', '// Data Type', 'Farfield', '// #Frequencies', 2],
      ['// Position', '0 0 0', '// zAxis', '0 0 1', '// xAxis', '1 0 0'],
      [
        '// Radiated/Accepted/Stimulated Power , Frequency',
        0.4,
        0.45,
        0.5,
        '1.0e+09',
        '',
        -1,
        -1,
        -1,
        '2.0e+09',
      ],
      [1, 2].map(() => [
        '// >> Total #phi samples, total #theta samples',
        '6 5',
        ...BY_PHI.map(([t, p]) => row([p, t, ...fields(t, p)])),
      ]),
    ),
  },
  'cst.txt': {
    format: 'table',
    quantity: 'directivity',
    frequenciesHz: [undefined],
    samples: 30,
    content: text(
      'Theta [deg.]  Phi   [deg.]  Abs(Dir.)[dBi   ]   Abs(Theta)[dBi   ]  Phase(Theta)[deg.]  Abs(Phi  )[dBi   ]  Phase(Phi  )[deg.]  Ax.Ratio[dB    ]',
      '-'.repeat(140),
      BY_PHI.map(([t, p]) =>
        row(
          [
            t,
            p,
            totalDb(t, p),
            ...[eTheta(t, p), ePhi(t, p)].flatMap((e) => [db(e), (deg(e) + 360) % 360]),
            12,
          ],
          '    ',
        ),
      ),
    ),
  },
  'cst-linear-ludwig.txt': {
    format: 'table',
    quantity: 'realized-gain',
    frequenciesHz: [undefined],
    samples: 30,
    content: text(
      'Theta [deg.]  Phi   [deg.]  Abs(Grlz)[      ]   Abs(Horiz)[      ]  Phase(Horiz)[deg.]  Abs(Verti)[      ]  Phase(Verti)[deg.]  Ax.Ratio[      ]',
      '-'.repeat(140),
      BY_PHI.map(([t, p]) =>
        row(
          [
            t,
            p,
            10 ** (totalDb(t, p) / 10),
            ...[mix(t, p, 1, 0), mix(t, p, 0, 1)].flatMap((e) => [size(e) ** 2, deg(e)]),
            4,
          ],
          '    ',
        ),
      ),
    ),
  },
  'feko.ffe': {
    format: 'feko',
    quantity: 'gain',
    frequenciesHz: [1e9, 2e9],
    samples: 30,
    content: text(
      '##File Type: Far field',
      '##File Format: 4',
      '** A comment',
      fekoBlock('1.0E+009'),
      fekoBlock('2.0E+09'),
    ),
  },
  'grasp.cut': {
    format: 'grasp',
    quantity: 'level',
    frequenciesHz: [undefined],
    samples: 27,
    content: graspCuts(1, fields),
  },
  'grasp-circular.cut': {
    format: 'grasp',
    quantity: 'level',
    frequenciesHz: [undefined],
    samples: 27,
    // The vertical component leads, so the wave is mostly left-handed: (1 ∓ ¼)/√2 of the horizontal one.
    content: graspCuts(2, (t, p) => [0.75, 1.25].flatMap((share) => mix(t, p, share * Math.SQRT1_2, 0))),
  },
  'nec.out': {
    format: 'nec',
    quantity: 'gain',
    frequenciesHz: [298e6],
    samples: 30,
    content: text(
      [
        '   NUMERICAL ELECTROMAGNETICS CODE',
        '   FREQUENCY : 2.9800E+02 MHz',
        '',
        '   ---------- RADIATION PATTERNS -----------',
        '',
      ],
      [
        ' ---- ANGLES -----  ----- POWER GAINS -----',
        '  THETA  PHI  VERT  HORIZ  TOTAL',
        ' DEGREES DEGREES DB DB DB',
      ],
      BY_PHI.map(([t, p]) =>
        row(
          [
            t,
            p,
            db(eTheta(t, p)),
            db(ePhi(t, p)),
            totalDb(t, p),
            0.25,
            0,
            t ? 'LEFT' : '',
            ...[eTheta(t, p), ePhi(t, p)].flatMap((e) => [size(e) / 3, deg(e)]),
          ],
          '  ',
        ),
      ),
      ['', '  DATA CARD No:   4 EN   0  0'],
    ),
  },
  'emquest.csv': {
    format: 'emquest',
    quantity: 'level',
    frequenciesHz: [2.45e9],
    samples: 30,
    hasPhase: false,
    content: text(
      'Polarization,,,,,,,',
      emquestSection('Theta', (t, p) => db(eTheta(t, p))),
      emquestSection('Phi', (t, p) => db(ePhi(t, p))),
    ),
  },
  'plain.csv': {
    format: 'table',
    quantity: 'level',
    frequenciesHz: [undefined],
    samples: 9,
    hasPhase: false,
    content: text(
      'theta_deg,level_db',
      SIGNED_THETAS.map((t) => row([t, totalDb(t, 0)], ',')),
    ),
  },
};

export const MSI = text(
  ['NAME Panel', 'FREQUENCY 0.9 GHz', 'GAIN 10.5', 'TILT ELECTRICAL'],
  [
    'HORIZONTAL 4',
    '0 0.5',
    '90 12.5',
    '180 30.0',
    '270 13.5',
    'VERTICAL 4',
    '0 1.0',
    '90 20.5',
    '180 30.0',
    '270 25.5',
  ],
);
