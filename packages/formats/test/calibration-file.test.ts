import { readCalibration, writeCalibration } from '@beambench/formats';
import { expect, it } from 'vitest';

const read = (content) => readCalibration({ name: 'cal.json', content });
const calibrationOf = (points, states) => ({
  method: 'test',
  points: Array.from({ length: points }, (_, i) => ({
    frequencyHz: 1e9 + i,
    channels: [
      { gainDb: -0.125, phaseDeg: 170.5, phaseStates: [null, ...Array(states).fill([0.25, -3.5])] },
      { gainDb: -40, phaseDeg: 0, dead: true },
    ],
  })),
});

it('reads back what it writes, even past the size that YAML allows', () => {
  const calibration = calibrationOf(400, 255);
  const text = writeCalibration(calibration);
  expect(text.length).toBeGreaterThan(2 ** 20);
  expect(read(text)).toEqual(calibration);
  expect(() => read(text.slice(0, -9))).toThrow('must be JSON, and whole');
  expect(() => read(text.replace('-40', 'true'))).toThrow('cal.json: points.0.channels.1.gainDb');
});

it('reads a table typed in YAML and saved as UTF-16', () => {
  const text =
    'version: 1\r\nkind: calibration\r\npoints:\r\n- frequencyHz: 7.9e9\r\n  channels: [{ gainDb: 1 dB, phaseDeg: -12 }]\r\n';
  expect(read(Buffer.from(`\uFEFF${text}`, 'utf16le')).points).toEqual([
    { frequencyHz: 7.9e9, channels: [{ gainDb: 1, phaseDeg: -12 }] },
  ]);
});

it.each([
  ['"version":1', '"version":2', /line 1: .*needs a newer beambench/],
  ['1000000001', '5', /line 6: .*rising frequencies/],
  ['[null,', '[', /line 6: .*same channels and states/],
  ['"dead"', '"daed"', /line 4: .*not a known key/],
])('names the line where %s became %s', (from, to, message) => {
  expect(() => read(writeCalibration(calibrationOf(2, 1)).replace(from, to))).toThrow(message);
});
