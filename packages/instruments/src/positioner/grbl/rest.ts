// Bringing GRBL to rest, with nothing left in its queue and its zero where it was.
import { InstrumentError, LinkError, quote } from '../../errors.js';
import type { AskOptions, Link } from '../../link/link.js';
import { wait } from '../../wait.js';
import {
  AXES,
  command,
  FEED_HOLD,
  softReset,
  type Status,
  status,
  storedOffsets,
  storedSettings,
  UNTIL_HEARD,
} from './protocol.js';

/** An Arduino restarts when its port is opened, and is deaf meanwhile. */
const BOOTING: AskOptions = { ...UNTIL_HEARD, extraMs: 2500, isTagged: true };
/** REPORT_WCO_REFRESH_BUSY_COUNT in config.h. */
const REPORTS_PER_OFFSET = 30;

export interface Pace {
  readonly pollMs: number;
  readonly stallMs: number;
}

/** Its first report. While homing, and after a limit, it hears only a reset; `deafness` then says which it was. */
export async function wake(link: Link): Promise<{ report: Status; deafness?: string }> {
  try {
    return { report: await status(link, BOOTING) };
  } catch (silence) {
    if (!(silence instanceof LinkError)) throw silence;
    const said = await softReset(link).catch(() => Promise.reject(silence));
    const deafness = said.includes('ALARM:6')
      ? 'was still homing, and has been stopped'
      : 'answered nothing until it was reset, as after hitting a limit switch';
    return { report: await status(link), deafness };
  }
}

/** Slows any move to a stop, which loses no step, and drops the rest of it. Gives the report at rest. */
export async function bringToRest(link: Link, first: Status, { pollMs, stallMs }: Pace): Promise<Status> {
  const endMs = performance.now() + stallMs;
  for (let report = first; ; report = await status(link)) {
    if (report.state === 'Hold:0') return dropQueue(link, report);
    if (/^(Idle|Alarm|Check|Sleep|Door:[01])/.test(report.state)) return report;
    await link.send(FEED_HOLD);
    if (performance.now() > endMs)
      throw new InstrumentError(link.name, `reports ${quote(report.text)}, and will not come to rest.`);
    await wait(pollMs);
  }
}

/** Only a reset empties the queue. At rest it keeps the count of steps, but it clears G92 and selects G54. */
async function dropQueue(link: Link, held: Status): Promise<Status> {
  const before = await withOffset(link, held);
  await softReset(link);
  const after = await status(link);
  const { offset } = before;
  if (!offset || after.state !== 'Idle') return after;

  const stored = await storedOffsets(link);
  const system = [...stored].find(([name, at]) => /^G5[4-9]$/.test(name) && at.join() === offset.join())?.[0];
  if (system) await command(link, system);
  else {
    const scale = (await storedSettings(link)).get(13) === 1 ? 25.4 : 1;
    const work = before.work ?? before.machine?.map((at, i) => at - offset[i]) ?? [];
    await command(link, `G21 G92 ${AXES.map((axis, i) => axis + (scale * work[i]).toFixed(3)).join(' ')}`);
  }
  return status(link);
}

/** In a hold it takes no command, so the offset can only be waited for. */
async function withOffset(link: Link, first: Status): Promise<Status> {
  let report = first;
  for (let asked = 0; !report.offset && asked < REPORTS_PER_OFFSET; asked++) report = await status(link);
  return report;
}
