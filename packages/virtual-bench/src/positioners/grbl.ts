import { byteDevice } from '../device.js';
import type { VirtualRotator } from '../rotator.js';
import { turntable } from './turntable.js';

const BANNER = "\r\nGrbl 1.1h ['$' for help]\r\n";

export interface VirtualGrbl extends VirtualRotator {
  /** As when its power dips: the table stops, and that place becomes the machine's zero. Gives what it then says. */
  readonly restart: () => string;
}

/**
 * GRBL 1.1 with a turntable on `axis`. With `homeDeg` it starts locked, and homes to a switch there; G54 is then
 * set so that work coordinates are the table's own.
 */
export function virtualGrbl(speedDegPerSecond: number, homeDeg?: number, axis = 'X'): VirtualGrbl {
  const table = turntable(speedDegPerSecond);
  const g54 = -(homeDeg ?? 0);
  const booted = (): { originDeg: number; isLocked: boolean } => ({
    originDeg: table.angleDeg(),
    isLocked: homeDeg !== undefined,
  });
  let machine = booted();
  let parser = { g92: 0, feed: 0, isHeld: false };
  const machineDeg = (): number => table.angleDeg() - machine.originDeg;
  const triple = (value: number): string =>
    ['X', 'Y', 'Z'].map((name) => (name === axis ? value : 0).toFixed(3)).join();

  function reset(): string {
    table.seek(table.angleDeg());
    parser = { g92: 0, feed: 0, isHeld: false };
    return BANNER;
  }

  function realTime(character: string): string {
    if (character === '\x18') return reset();
    if (character === '!') {
      table.seek(table.angleDeg());
      parser.isHeld = !machine.isLocked;
      return '';
    }
    const state = machine.isLocked ? 'Alarm' : parser.isHeld ? 'Hold:0' : table.isMoving() ? 'Run' : 'Idle';
    return `<${state}|MPos:${triple(machineDeg())}|FS:0,0>\r\n`;
  }

  function system(line: string): string[] {
    if (line === '$G') return [`[GC:G0 G54 G17 G21 G90 G94 M5 M9 T0 F${parser.feed} S0]`, 'ok'];
    if (parser.isHeld || table.isMoving()) return ['error:8'];
    if (line === '$I') return ['[VER:1.1h.20190825:]', '[OPT:V,15,128]', 'ok'];
    if (line === '$#') return [`[G54:${triple(g54)}]`, `[G92:${triple(parser.g92)}]`, '[TLO:0.000]', 'ok'];
    if (line !== '$H') return ['error:3'];
    if (homeDeg === undefined) return ['error:5'];
    table.jump(homeDeg);
    machine = { originDeg: homeDeg, isLocked: false };
    return ['ok'];
  }

  function gCode(line: string): string {
    if (machine.isLocked) return 'error:9';
    const words = line.split(/\s+/);
    if (!words.every((word) => /^(G(0|21|54|90|92|94)|F\d+|[XYZ]-?\d+(\.\d+)?)$/.test(word)))
      return 'error:20';
    const [feed, position] = ['F', axis].map((letter) =>
      Number(words.find((word) => word.startsWith(letter))?.slice(1)),
    );
    if (!Number.isNaN(feed)) parser.feed = feed;
    if (Number.isNaN(position)) return 'ok';
    if (words.includes('G92')) parser.g92 = machineDeg() - g54 - position;
    else if (!parser.isHeld) table.seek(position + parser.g92 + g54 + machine.originDeg);
    return 'ok';
  }

  const device = byteDevice((pending, reply) => {
    const text = pending.toString('latin1');
    if ('?!\x18'.includes(text[0])) {
      reply(realTime(text[0]));
      return 1;
    }
    const end = text.indexOf('\n');
    if (end < 0) return 0;
    const line = text.slice(0, end).trim();
    reply(`${line.startsWith('$') ? system(line).join('\r\n') : gCode(line)}\r\n`);
    return end + 1;
  });

  function restart(): string {
    const banner = reset();
    machine = booted();
    return banner;
  }
  return { device, azimuthDeg: table.angleDeg, farthestDeg: table.farthestDeg, restart };
}
