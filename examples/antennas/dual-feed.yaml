version: 1
description: 'The dual-feed antenna of Avser 2015, §2.3. FITTED to the figures there: these are not its real dimensions.'
feed: dual
permittivity: 2.8
shortNh: 0.17
maxVolts: 20
capacitor:
  kind: spice
  cjoPf: 3.1
  vjVolts: 1.4241
  m: 1.2672
  cpPf: 0.7
  seriesOhm: 2
  packageNh: 0.45
  breakdownVolts: 15
arms:
  - name: low
    band: [700 MHz, 1.1 GHz]
    z0Ohm: 183.12
    tapMm: 16.585
    innerMm: 7.0414
    outerMm: 55.849
    feedNh: 1.6553
    decouplingPf: 0
    innerShuntPf: 0.076382
    outerShuntPf: 0.083834
    biasOhm: 10000
    lossOhm: 7.8063
    radiationOhm: 4979.4
    radiationExponent: 2
  - name: high
    band: [1.6 GHz, 2.3 GHz]
    z0Ohm: 131.26
    tapMm: 5.2374
    innerMm: 0.82873
    outerMm: 24.852
    feedNh: 0.53137
    decouplingPf: 0
    innerShuntPf: 0
    outerShuntPf: 0
    biasOhm: 10000
    lossOhm: 3.0086
    radiationOhm: 4479.5
    radiationExponent: 2
free:
  [
    capacitor.vjVolts,
    capacitor.m,
    low.lossOhm,
    high.lossOhm,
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
    low.innerShuntPf,
    low.outerShuntPf,
  ]
measured:
  - { arm: low, settings: [0, 5], figure: resonanceMhz, value: 750, tolerance: 10, model: 747.98 }
  - { arm: high, settings: [5, 0], figure: resonanceMhz, value: 1700, tolerance: 20, model: 1699 }
  - { arm: low, settings: [5, 5], figure: resonanceMhz, value: 950, tolerance: 10, model: 952.09 }
  - { arm: high, settings: [5, 5], figure: resonanceMhz, value: 2050, tolerance: 20, model: 2046.6 }
  - { arm: low, settings: [10, 5], figure: resonanceMhz, value: 1000, tolerance: 10, model: 1006.9 }
  - { arm: high, settings: [5, 10], figure: resonanceMhz, value: 2170, tolerance: 20, model: 2150.9 }
  - { arm: low, settings: [20, 5], figure: resonanceMhz, value: 1050, tolerance: 10, model: 1042.3 }
  - { arm: high, settings: [5, 20], figure: resonanceMhz, value: 2200, tolerance: 20, model: 2221.3 }
  - { arm: low, settings: [0, 5], figure: bandwidthMhz, value: 25, tolerance: 4, model: 24.991 }
  - { arm: low, settings: [20, 5], figure: bandwidthMhz, value: 70, tolerance: 10, model: 67.799 }
  - { arm: high, settings: [5, 0], figure: bandwidthMhz, value: 60, tolerance: 9, model: 59.397 }
  - { arm: high, settings: [5, 20], figure: bandwidthMhz, value: 90, tolerance: 13, model: 92.481 }
  - { arm: low, settings: [0, 5], figure: efficiencyPercent, value: 25, tolerance: 5, model: 26.918 }
  - { arm: low, settings: [20, 5], figure: efficiencyPercent, value: 50, tolerance: 5, model: 48.952 }
  - { arm: high, settings: [5, 0], figure: efficiencyPercent, value: 25, tolerance: 5, model: 30.817 }
  - { arm: high, settings: [5, 20], figure: efficiencyPercent, value: 50, tolerance: 5, model: 44.315 }
  - { arm: low, settings: [5, 5], figure: isolationDb, value: 20, tolerance: 2, bound: least, model: 41.393 }
  - { arm: high, settings: [5, 5], figure: isolationDb, value: 13, tolerance: 2, bound: least, model: 42.888 }
  - { arm: low, settings: [20, 5], figure: peakVoltsAt20Dbm, value: 18, tolerance: 3, model: 16.418 }
  - { arm: high, settings: [5, 20], figure: peakVoltsAt20Dbm, value: 10, tolerance: 2, model: 10.977 }
  - { arm: low, settings: [20, 5], figure: capacitancePf, value: 0.8, tolerance: 0.02, model: 0.79986 }
  - { arm: low, settings: [0, 5], figure: matchDb, value: -7, tolerance: 1, bound: most, model: -7.2536 }
  - { arm: low, settings: [20, 5], figure: matchDb, value: -7, tolerance: 1, bound: most, model: -10.157 }
  - { arm: high, settings: [5, 0], figure: matchDb, value: -7, tolerance: 1, bound: most, model: -7.392 }
  - { arm: high, settings: [5, 20], figure: matchDb, value: -7, tolerance: 1, bound: most, model: -7.9131 }
