import type { Driver } from '../../drivers/driver.js';
import { InstrumentError, LinkError, quote } from '../../errors.js';
import { completeLines, type Frame } from '../../link/frames.js';
import type { Link } from '../../link/link.js';
import { askingTwice } from '../../link/twice.js';
import { type MotionSettings, positionerOn, steadyAngle, urgently } from '../motion.js';
import type { Positioner } from '../role.js';
import type { Entry } from './keys.js';
import { scaleOf } from './scale.js';

const OUT_OF_RANGE = 'the azimuth or the elevation is out of its range';
const HAMLIB_ERRORS: Partial<Record<string, string>> = {
  '-1': OUT_OF_RANGE,
  '-4': 'the rotator cannot do that',
  '-5': 'the rotator did not answer rotctld',
  '-6': 'rotctld lost its line to the rotator',
  '-8': 'rotctld did not understand the rotator',
  '-9': 'the rotator rejected it',
  '-11': 'the rotator cannot do that',
  '-21': OUT_OF_RANGE,
};
/** Those of the line between rotctld and the rotator. */
const LINE_FAULTS = ['-5', '-6', '-8'];

interface Report {
  readonly lines: string[];
  readonly code: string;
}

/** With `+` before a command, every reply is labelled lines and then `RPRT n`. */
const report: Frame<Report> = (received) => {
  const lines = completeLines(received);
  const code = /^RPRT (-?\d+)$/.exec(lines.at(-1) ?? '')?.[1];
  return code === undefined ? undefined : { lines, code };
};

/** The report that has a line like this, whatever came before it. */
function reportWith(mark: RegExp): Frame<Report> {
  return (received) => (mark.test(completeLines(received).join('\n')) ? report(received) : undefined);
}

/** The numbers of `dump_state`. Programs that imitate rotctld may ignore it, so a `p` follows to end the wait. */
const state: Frame<number[]> = (received) => {
  const lines = reportWith(/^(get_pos|Azimuth):|^RPRT[^]*^RPRT/m)(received)?.lines;
  return lines
    ?.slice(
      0,
      lines.findIndex((text) => /^(RPRT|get_pos:|Azimuth:)/.test(text)),
    )
    .flatMap((text) => /(?:^|[ =])(-?\d+(?:\.\d+)?)$/.exec(text)?.[1] ?? [])
    .map(Number);
};

/** Turns the azimuth axis of any rotator behind Hamlib's rotctld, and leaves elevation where it is. */
export async function connectRotctld(
  link: Link,
  settings: MotionSettings = {},
  warn?: (message: string) => void,
): Promise<Positioner> {
  async function command(text: string, over = link, frame = report): Promise<string[]> {
    const { lines, code } = await over.ask(`+${text}\n`, frame);
    if (code === '0') return lines;
    throw new (LINE_FAULTS.includes(code) ? LinkError : InstrumentError)(
      link.name,
      `refused ${quote(text)}: ${HAMLIB_ERRORS[code] ?? 'error'} (RPRT ${code}).`,
    );
  }

  async function position(axis: 'Azimuth' | 'Elevation'): Promise<number> {
    const lines = await command('p');
    const text = field(lines, axis) ?? '';
    if (/^-?\d+(\.\d+)?$/.test(text)) return Number(text);
    throw new LinkError(link.name, `gave its position as ${quote(lines.join(' '))}, which has no ${axis}.`);
  }

  // Many rotators have no name to give.
  const identity = field((await link.ask('+_\n', report)).lines, 'Info') ?? 'rotctld';
  const elevationDeg = await steadyAngle(() => position('Elevation'));
  const scale = await scaleOf(await askingTwice(link).ask('+\\dump_state\n+p\n', state), settings, () =>
    steadyAngle(() => position('Azimuth')),
  );
  if (!scale.range)
    warn?.(`${link.name} does not tell its range, so only minDeg and maxDeg are checked before it moves`);
  return positionerOn(
    {
      name: link.name,
      identity,
      range: scale.range,
      seek: async (angleDeg) => {
        await command(`P ${scale.toAzimuth(angleDeg).toFixed(2)} ${elevationDeg.toFixed(2)}`);
      },
      look: async () => ({ angleDeg: scale.fromAzimuth(await position('Azimuth')) }),
      stop: () => link.send('S\n'),
      halt: async () => {
        // The bare form is what every imitation of rotctld knows, but its reply could be any command's.
        await link.send('S\n');
        await command('S', urgently(link), reportWith(/^stop:/m));
      },
    },
    settings,
  );
}

function field(lines: readonly string[], label: string): string | undefined {
  return lines.find((text) => text.startsWith(`${label}: `))?.slice(label.length + 2);
}

export const driver: Driver<Entry, Positioner> = {
  connect: async (entry, { open, warn }) => connectRotctld(await open(entry), entry, warn),
  advice: ({ minDeg, maxDeg }) => [
    (minDeg === undefined || maxDeg === undefined) &&
      'without "minDeg" and "maxDeg", only the rotator\'s own limits keep it from winding up the cables',
  ],
};
