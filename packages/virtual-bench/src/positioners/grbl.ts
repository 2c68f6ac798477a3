// After gnea/grbl 1.1h: main.c, protocol.c, system.c and report.c.
import { byteDevice } from '../device.js';
import type { VirtualRotator } from '../rotator.js';
import { turntable, type TurntableOptions } from './turntable.js';

const BANNER = "\r\nGrbl 1.1h ['$' for help]\r\n";
const WORD = /^(G(0|1|10|2[01]|5[45]|9[0-4]|92\.1)|L20|P[12]|F\d+|[XYZ]-?\d+(\.\d+)?)$/;
const MODAL_GROUPS = [/^G[01]$/, /^G5[45]$/, /^G2[01]$/, /^G9[01]$/, /^G9[34]$/, /^F/];
const DEFAULT_MODES = ['G0', 'G54', 'G21', 'G90', 'G94', 'F0'];

interface GrblOptions extends TurntableOptions {
  /** By number, over `$1=255` and `$13=0`. */
  readonly settings?: Readonly<Record<number, number>>;
  /** What `$H` was built to home. Default `table`; `stock` seeks a Z switch first, and `single` adds `$HX` to that. */
  readonly homing?: 'table' | 'stock' | 'single' | 'endless';
}

export interface VirtualGrbl extends VirtualRotator {
  /** As when its power dips: the table stops, and that place becomes the machine's zero. Gives what it then says. */
  readonly restart: () => string;
  /** A limit switch closes, with `$21=1`. It says so, and answers nothing more until it is reset. */
  readonly hitLimit: () => void;
}

/**
 * GRBL 1.1 with a turntable on `axis`. With `homeDeg` it starts locked, and homes to a switch there; G54 is then
 * set so that work coordinates are the table's own.
 */
export function virtualGrbl(
  speedDegPerSecond: number,
  homeDeg?: number,
  axis = 'X',
  options: GrblOptions = {},
): VirtualGrbl {
  const { homing = 'table' } = options;
  const table = turntable(speedDegPerSecond, options);
  const settings = { 1: 255, 13: 0, 22: Number(homeDeg !== undefined), ...options.settings };
  const eeprom: Record<string, number> = { G54: -(homeDeg ?? 0), G55: 0 };
  let originDeg = table.motorDeg();
  let state: 'Ready' | 'Hold:0' | 'Alarm' | 'Homing' | 'Critical' = settings[22] ? 'Alarm' : 'Ready';
  let [modes, g92, reportsUntilOffset] = [DEFAULT_MODES, 0, 0];
  let say: (text: string) => void = () => undefined;

  const machineDeg = (): number => table.motorDeg() - originDeg;
  const offsetDeg = (): number => eeprom[modes[1]] + g92;
  const printed = (mm: number): string => (settings[13] ? (mm / 25.4).toFixed(4) : mm.toFixed(3));
  const triple = (mm: number): string =>
    ['X', 'Y', 'Z'].map((name) => printed(name === axis ? mm : 0)).join();

  function reset(): string {
    const alarm = state === 'Homing' ? 'ALARM:6\r\n' : table.isMoving() ? 'ALARM:3\r\n' : '';
    state = alarm || state === 'Alarm' || state === 'Critical' ? 'Alarm' : 'Ready';
    table.stop();
    [modes, g92, reportsUntilOffset] = [DEFAULT_MODES, 0, 0];
    return alarm + BANNER;
  }

  function realTime(character: string): string {
    if (character === '\x18') return reset();
    if (state === 'Homing' || state === 'Critical') return '';
    if (character === '!') {
      table.stop();
      if (state === 'Ready') state = 'Hold:0';
      return '';
    }
    const name = state !== 'Ready' ? state : table.isMoving() ? 'Run' : 'Idle';
    const offset = reportsUntilOffset-- > 0 ? '' : `|WCO:${triple(offsetDeg())}`;
    if (offset) reportsUntilOffset = name === 'Run' || name === 'Hold:0' ? 29 : 9;
    return `<${name}|MPos:${triple(machineDeg())}|FS:0,0${offset}>\r\n`;
  }

  function home(isOneAxis: boolean): string[] {
    if (!settings[22]) return ['error:5'];
    if (isOneAxis && homing !== 'single') return ['error:3'];
    if (homing === 'endless') {
      table.seek(table.motorDeg() - 360);
      state = 'Homing';
      return [];
    }
    if (homeDeg === undefined || (homing !== 'table' && !isOneAxis)) {
      state = 'Alarm';
      return ['ALARM:9', 'ok', reset().trim()];
    }
    table.jump(homeDeg);
    [originDeg, state] = [homeDeg, 'Ready'];
    return ['ok'];
  }

  function system(line: string): string[] {
    if (line === '$G') return [`[GC:${modes.slice(0, -1).join(' ')} M5 M9 T0 ${modes[5]} S0]`, 'ok'];
    if (table.isMoving()) return ['error:8'];
    if (line === '$$') return [...Object.entries(settings).map(([key, value]) => `$${key}=${value}`), 'ok'];
    if (line === '$I')
      return ['[VER:1.1h.20190825:]', `[OPT:V${homing === 'single' ? 'H' : ''},15,128]`, 'ok'];
    if (line === '$#')
      return [
        ...Object.entries({ ...eeprom, G92: g92 }).map(([name, mm]) => `[${name}:${triple(mm)}]`),
        'ok',
      ];
    if (line === '$H' || line === `$H${axis}`) return home(line !== '$H');
    if (line !== '$X') return ['error:3'];
    state = 'Ready';
    return ['ok'];
  }

  function gCode(line: string): string {
    if (state === 'Alarm') return 'error:9';
    const words = line.split(/\s+/);
    if (!words.every((word) => WORD.test(word))) return 'error:20';
    modes = MODAL_GROUPS.map((group, i) => words.find((word) => group.test(word)) ?? modes[i]);
    if (words.includes('G92.1')) g92 = 0;
    const mm =
      Number(words.find((word) => word.startsWith(axis))?.slice(1)) * (modes.includes('G20') ? 25.4 : 1);
    if (Number.isNaN(mm)) return 'ok';
    if (words.includes('G10')) eeprom[words.includes('P1') ? 'G54' : 'G55'] = machineDeg() - g92 - mm;
    else if (words.includes('G92')) g92 = machineDeg() - eeprom[modes[1]] - mm;
    else table.seek(mm + (modes.includes('G91') ? table.motorDeg() : offsetDeg() + originDeg));
    return 'ok';
  }

  const device = byteDevice((pending, reply) => {
    say = reply;
    const text = pending.toString('latin1');
    if ('?!\x18'.includes(text[0])) {
      reply(realTime(text[0]));
      return 1;
    }
    const end = text.indexOf('\n');
    if (end < 0) return 0;
    const line = text.slice(0, end).trim();
    // In any other state a line waits in its buffer, which the reset then empties.
    if (state === 'Ready' || state === 'Alarm')
      reply((line.startsWith('$') ? system(line) : [gCode(line)]).map((said) => `${said}\r\n`).join(''));
    return end + 1;
  });

  function restart(): string {
    reset();
    [originDeg, state] = [table.motorDeg(), settings[22] ? 'Alarm' : 'Ready'];
    return BANNER;
  }

  function hitLimit(): void {
    table.stop();
    state = 'Critical';
    say('ALARM:1\r\n[MSG:Reset to continue]\r\n');
  }
  return { device, azimuthDeg: table.angleDeg, farthestDeg: table.farthestDeg, restart, hitLimit };
}
