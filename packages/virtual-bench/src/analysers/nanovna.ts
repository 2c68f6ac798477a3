// After main.c of ttrftech/NanoVNA, the original firmware, and of DiSlord/NanoVNA-D.
import { setTimeout } from 'node:timers/promises';
import { type ComplexArray, complexArray } from '@beambench/kernel';
import { byteDevice, type Device } from '../device.js';
import { linearSweep, type Response } from './analyser.js';

const MOST_POINTS = 101;
/** At this bandwidth and above, a scan here takes no time. */
const QUICK_HZ = 1000;

/**
 * The text shell of a 101-point NanoVNA. A line ends in CR; it is echoed, answered, and followed by a prompt. It starts
 * with a saved calibration. Error terms are not applied, but `data 2` shows which are loaded, and for what frequencies.
 */
export function virtualNanoVna(response: Response, firmware = 'dislord'): Device {
  const isOriginal = firmware === 'original';
  const shown = { startHz: 800, stopHz: 2.7e9, points: MOST_POINTS };
  const shownHz = (): Float64Array => linearSweep(shown.startHz, shown.stopHz, shown.points);
  const buffer = [complexArray(MOST_POINTS), complexArray(MOST_POINTS)];
  /** Each calibration that is made has the next number. */
  let terms = { calibration: 1, hz: shownHz() };
  let saved: number | undefined = 1;
  let [isCalibrated, bandwidthHz, busyMs] = [true, QUICK_HZ, 0];
  const pair = ({ re, im }: ComplexArray, i: number): string => `${re[i].toFixed(9)} ${im[i].toFixed(9)}`;

  function reloadTerms(hz: Float64Array): void {
    if (isOriginal && isCalibrated && saved !== undefined) terms = { calibration: saved, hz };
  }

  function scan([start, stop, points = shown.points, mask = 0]: number[]): string[] {
    if (!(start > 0 && stop >= start && stop < 2 ** 32)) return ['frequency range is invalid'];
    if (!(points >= 1 && points <= MOST_POINTS)) return [`sweep points exceeds range ${MOST_POINTS}`];
    const frequenciesHz = linearSweep(start, stop, points).map(Math.floor);
    if (!isOriginal) shown.points = points;
    if (bandwidthHz < QUICK_HZ) busyMs = (2000 * points) / bandwidthHz;
    reloadTerms(frequenciesHz);
    ['S11', 'S21'].forEach((parameter, channel) => {
      const { re, im } = response(parameter, frequenciesHz);
      buffer[channel].re.set(re);
      buffer[channel].im.set(im);
    });
    if (mask === 0) return [];
    return Array.from(frequenciesHz, (hz, i) =>
      [String(hz), pair(buffer[0], i), pair(buffer[1], i)]
        .filter((_, bit) => mask & (1 << bit))
        .join(' ')
        .concat(' '),
    );
  }

  function sweep(numbers: number[]): string[] {
    if (numbers.length === 0) return [`${shown.startHz} ${shown.stopHz} ${shown.points}`];
    const [startHz, stopHz = shown.stopHz, points = shown.points] = numbers;
    Object.assign(shown, { startHz, stopHz }, !isOriginal && { points });
    reloadTerms(shownHz());
    return [];
  }

  function bandwidth(numbers: number[]): string[] {
    bandwidthHz = numbers.at(0) ?? bandwidthHz;
    if (!isOriginal) return [`bandwidth ${Math.round(4000 / bandwidthHz) - 1} (${bandwidthHz}Hz)`];
    return numbers.length === 0 ? ['usage: bandwidth {1000|300|100|30|10}'] : [];
  }

  function cal(word?: string): string[] {
    if (word === undefined) return [isCalibrated ? "load isoln Es Er Et cal'ed " : ''];
    isCalibrated = word !== 'off';
    if (word === 'done') terms = { calibration: terms.calibration + 1, hz: shownHz() };
    return [];
  }

  function data(array: number): string[] {
    if (array === 2) return Array.from(terms.hz, (hz) => `${terms.calibration} ${(hz / 1e10).toFixed(9)}`);
    const trace = buffer.at(array);
    return trace ? Array.from({ length: shown.points }, (_, i) => pair(trace, i)) : ['usage: data [array]'];
  }

  function answer([verb, ...words]: string[]): string[] {
    const numbers = words.map(Number);
    if (verb === 'version') return [isOriginal ? '0.8.0' : '1.2.00'];
    if (verb === 'scan') return scan(numbers);
    if (verb === 'sweep') return sweep(numbers);
    if (verb === 'bandwidth') return bandwidth(numbers);
    if (verb === 'cal') return cal(words.at(0));
    if (verb === 'data') return data(numbers[0]);
    if (verb === 'resume') reloadTerms(shownHz());
    else if (verb === 'save') saved = terms.calibration;
    else if (verb === 'clearconfig') saved = undefined;
    else if (verb !== '' && verb !== 'pause') return [`${verb}?`];
    return [];
  }

  let busy = Promise.resolve();
  return byteDevice((pending, reply) => {
    const end = pending.indexOf('\r');
    if (end < 0) return 0;
    const line = pending.toString('latin1', 0, end).replaceAll('\n', '');
    busy = busy.then(async () => {
      busyMs = 0;
      const lines = answer(line.trim().split(/\s+/));
      if (busyMs > 0) await setTimeout(busyMs);
      reply([line, ...lines, 'ch> '].join('\r\n'));
    });
    return end + 1;
  });
}
