import type { ComplexArray } from '@beambench/kernel';
import { byteDevice, type Device } from '../device.js';
import { linearSweep, type Response } from './analyser.js';

const MOST_POINTS = 101;

/** The text shell of a 101-point NanoVNA. A line ends in CR; it is echoed, answered, and followed by a prompt. */
export function virtualNanoVna(response: Response): Device {
  let buffer: ComplexArray[] = [];
  const pair = ({ re, im }: ComplexArray, i: number): string => `${re[i].toFixed(9)} ${im[i].toFixed(9)}`;

  function scan([start, stop, points = MOST_POINTS, mask = 0]: number[]): string[] {
    if (!(start > 0 && stop >= start && stop < 2 ** 32)) return ['frequency range is invalid'];
    if (!(points >= 1 && points <= MOST_POINTS)) return [`sweep points exceeds range ${MOST_POINTS}`];
    const frequenciesHz = linearSweep(start, stop, points).map(Math.floor);
    buffer = ['S11', 'S21'].map((parameter) => response(parameter, frequenciesHz));
    if (mask === 0) return [];
    return Array.from(frequenciesHz, (hz, i) =>
      [String(hz), pair(buffer[0], i), pair(buffer[1], i)]
        .filter((_, bit) => mask & (1 << bit))
        .join(' ')
        .concat(' '),
    );
  }

  function answer([verb, ...words]: string[]): string[] {
    if (verb === '' || verb === 'resume') return [];
    if (verb === 'version') return ['1.2.00'];
    if (verb === 'scan') return scan(words.map(Number));
    const trace = verb === 'data' ? buffer.at(Number(words[0])) : undefined;
    return trace ? Array.from(trace.re, (_, i) => pair(trace, i)) : [`${verb}?`];
  }

  return byteDevice((pending, reply) => {
    const end = pending.indexOf('\r');
    if (end < 0) return 0;
    const line = pending.toString('latin1', 0, end).replaceAll('\n', '');
    reply([line, ...answer(line.trim().split(/\s+/)), 'ch> '].join('\r\n'));
    return end + 1;
  });
}
