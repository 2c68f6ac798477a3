import { InstrumentError, quote } from '../errors.js';
import { completeLines, type Frame } from '../link/frames.js';
import type { Link } from '../link/link.js';
import type { Positioner } from './role.js';
import { type MotionSettings, positionerOn, steadyAngle } from './motion.js';

const HAMLIB_ERRORS: Partial<Record<string, string>> = {
  '-1': 'the angle is out of its range; check broadsideDeg in the BENCH file',
  '-4': 'the rotator cannot do that',
  '-5': 'the rotator did not answer rotctld',
  '-6': 'rotctld lost its line to the rotator',
  '-8': 'rotctld did not understand the rotator',
  '-9': 'the rotator rejected it',
  '-11': 'the rotator cannot do that',
};

/** With `+` before a command, every reply is labelled lines and then `RPRT n`. */
const report: Frame<{ lines: string[]; code: string }> = (received) => {
  const lines = completeLines(received);
  const code = /^RPRT (-?\d+)$/.exec(lines.at(-1) ?? '')?.[1];
  return code === undefined ? undefined : { lines, code };
};

/** Turns the azimuth axis of any rotator behind Hamlib's rotctld, and leaves elevation where it is. */
export async function connectRotctld(link: Link, settings: MotionSettings = {}): Promise<Positioner> {
  async function command(text: string): Promise<string[]> {
    const { lines, code } = await link.ask(`+${text}\n`, report);
    if (code === '0') return lines;
    throw new InstrumentError(
      link.name,
      `refused ${quote(text)}: ${HAMLIB_ERRORS[code] ?? 'error'} (RPRT ${code}).`,
    );
  }

  async function position(axis: 'Azimuth' | 'Elevation'): Promise<number> {
    const lines = await command('p');
    const text = field(lines, axis) ?? '';
    if (/^-?\d+(\.\d+)?$/.test(text)) return Number(text);
    throw new InstrumentError(
      link.name,
      `gave its position as ${quote(lines.join(' '))}, which has no ${axis}.`,
    );
  }

  // Many rotators have no name to give.
  const identity = field((await link.ask('+_\n', report)).lines, 'Info') ?? 'rotctld';
  const elevationDeg = await steadyAngle(() => position('Elevation'));
  return positionerOn(
    {
      name: link.name,
      identity,
      seek: async (angleDeg) => {
        await command(`P ${angleDeg.toFixed(2)} ${elevationDeg.toFixed(2)}`);
      },
      look: async () => ({ angleDeg: await position('Azimuth') }),
      stop: () => link.send('S\n'),
    },
    settings,
  );
}

function field(lines: readonly string[], label: string): string | undefined {
  return lines.find((text) => text.startsWith(`${label}: `))?.slice(label.length + 2);
}
