import { join } from 'node:path';
import { readBench, writeBench } from '@beambench/formats';
import { calibrate } from '@beambench/procedures';
import {
  serveDevice,
  virtualAdar1000s,
  virtualAnalyser,
  virtualBridge,
  virtualChamber,
} from '@beambench/virtual-bench';
import { expect, it, onTestFinished } from 'vitest';
import { design, scratchFolder } from './benches.js';

it("measures an ADAR1000's gain codes when they are steps of amplitude, not of decibels", async () => {
  const chips = virtualAdar1000s(10, 3, { gainLaw: 'amplitude' });
  const imperfections = { gainErrorDb: 0, phaseErrorDeg: 0, noiseDb: -90, mountErrorDeg: 0 };
  const scene = { design, imperfections, seed: 1, states: () => chips.states(), azimuthDeg: () => 0 };
  const devices = [
    virtualBridge([chips]).device,
    virtualAnalyser('keysight-pna', virtualChamber(scene).response),
  ];
  const [bridge, vna] = await Promise.all(devices.map((device) => serveDevice(device)));
  for (const { close } of [bridge, vna]) onTestFinished(close);
  const content = writeBench({
    version: 1,
    beamformer: { driver: 'adar1000', address: bridge.address, select: 10, channels: 12 },
    vna: { driver: 'keysight-pna', address: vna.address, start: '7.9 GHz', stop: '8 GHz', points: 2 },
  });

  const options = { folder: join(scratchFolder(), 'run'), states: { scansDeg: [0] } };
  const { calibration } = await calibrate(design, readBench({ name: 'bench.yaml', content }), options);
  // The first channel's taper is near code 64, where the two laws are 1.9 dB apart.
  const { attenuationStates } = calibration.points[0].channels[0];
  for (const code of [62, 64, 66])
    expect(attenuationStates[code][0]).toBeCloseTo(20 * Math.log10((127 - code) / 127) + code / 8, 1);
});
