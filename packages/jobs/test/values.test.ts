import { expect, it } from 'vitest';
import { band, seconds } from '../src/inputs/values.js';

it.each(['750MHz:950MHz', '750-950MHz', '750 to 950 MHz', '0.75GHz–950MHz', '7.5e8-9.5e8'])(
  'reads the band %s',
  (text) => {
    expect(band.parse(text)).toEqual([750e6, 950e6]);
  },
);

it('refuses a band that runs downward, or lacks its unit', () => {
  expect(() => band.parse('950-750MHz')).toThrow('lower end and then the higher');
  expect(() => band.parse('750:950')).toThrow('needs its unit');
});

it('reads a time in seconds, or in its own unit', () => {
  expect(['45', '1.5 s', '500ms', '2min'].map((text) => seconds.parse(text))).toEqual([45, 1.5, 0.5, 120]);
});
