version: 1
description: 'The single-feed contiguous-band antenna of Avser 2015, §2.4. FITTED to the figures there: these
  are not its real dimensions.'
feed: single
permittivity: 2.8
shortNh: 0.17
maxVolts: 20
capacitor:
  kind: spice
  cjoPf: 3.1
  vjVolts: 1.45
  m: 1.27
  cpPf: 0.7
  seriesOhm: 2
  packageNh: 0.45
  breakdownVolts: 15
arms:
  - name: low
    band: [1.1 GHz, 1.65 GHz]
    z0Ohm: 133.94
    tapMm: 29.978
    innerMm: 1.8538
    outerMm: 37.04
    feedNh: 1.1402
    decouplingPf: 0
    innerShuntPf: 0
    outerShuntPf: 0
    biasOhm: 2000
    lossOhm: 1
    radiationOhm: 1654.3
    radiationExponent: 2
  - name: high
    band: [1.55 GHz, 2.35 GHz]
    z0Ohm: 41.887
    tapMm: 3.8639
    innerMm: 7.459
    outerMm: 23.924
    feedNh: 0.91766
    decouplingPf: 0
    innerShuntPf: 0
    outerShuntPf: 0
    biasOhm: 10000
    lossOhm: 1
    radiationOhm: 473.82
    radiationExponent: 2
free:
  [
    low.z0Ohm,
    low.tapMm,
    low.innerMm,
    low.outerMm,
    low.feedNh,
    low.radiationOhm,
    high.z0Ohm,
    high.tapMm,
    high.innerMm,
    high.outerMm,
    high.feedNh,
    high.radiationOhm,
  ]
measured:
  - { arm: low, settings: [0, 20], figure: resonanceMhz, value: 1200, tolerance: 10, model: 1199.6 }
  - { arm: low, settings: [20, 20], figure: resonanceMhz, value: 1600, tolerance: 10, model: 1600 }
  - { arm: high, settings: [0, 0], figure: resonanceMhz, value: 1600, tolerance: 20, model: 1599.5 }
  - { arm: high, settings: [0, 20], figure: resonanceMhz, value: 2300, tolerance: 20, model: 2300.6 }
  - { arm: low, settings: [0, 20], figure: bandwidthMhz, value: 20, tolerance: 3, model: 19.873 }
  - { arm: low, settings: [20, 20], figure: bandwidthMhz, value: 53, tolerance: 8, model: 54.501 }
  - { arm: high, settings: [0, 0], figure: bandwidthMhz, value: 22, tolerance: 4, model: 21.986 }
  - { arm: high, settings: [0, 20], figure: bandwidthMhz, value: 160, tolerance: 24, model: 157.85 }
  - { arm: high, settings: [0, 20], figure: pullMhz, value: 5, tolerance: 1, model: 4.771 }
  - { arm: low, settings: [0, 20], figure: pullMhz, value: 5, tolerance: 1, bound: most, model: 2.9376 }
  - { arm: low, settings: [20, 20], figure: peakVoltsAt20Dbm, value: 11, tolerance: 2, model: 10.113 }
  - { arm: high, settings: [0, 20], figure: peakVoltsAt20Dbm, value: 11, tolerance: 2, model: 10.302 }
  - { arm: low, settings: [0, 20], figure: matchDb, value: -7, tolerance: 1, bound: most, model: -7.3783 }
  - { arm: low, settings: [20, 20], figure: matchDb, value: -7, tolerance: 1, bound: most, model: -8.2006 }
  - { arm: high, settings: [0, 0], figure: matchDb, value: -7, tolerance: 1, bound: most, model: -7.1952 }
  - { arm: high, settings: [0, 20], figure: matchDb, value: -7, tolerance: 1, bound: most, model: -9.7422 }
  - { arm: high, settings: [20, 20], figure: matchDb, value: -7, tolerance: 1, bound: most, model: -9.9971 }
