import { InputError } from '@beambench/kernel';
import type { Driver } from '../../drivers/driver.js';
import { InstrumentError, quote } from '../../errors.js';
import type { Link } from '../../link/link.js';
import { askingTwice } from '../../link/twice.js';
import { checkErrorQueue, query, sendAll } from '../../scpi.js';
import { wait } from '../../wait.js';
import { type BiasSettings, guardedBias } from '../guard.js';
import { type BiasLimits, requireOwnOutputs, requireWithinLimits, type Scale, voltsOf } from '../limits.js';
import type { BiasSource, FoundVolts } from '../role.js';
import { SUPPLIES, type SupplyDialect } from './dialects.js';
import type { Entry } from './keys.js';
import { blameFor, type SupplyPanel, supplyPanel, withLineEnd } from './panel.js';
import { type SupplySetup, supplySetup } from './setup.js';

/** Over-voltage protection is coarse, and would trip on a setting at the limit itself. */
const TRIP_MARGIN_VOLTS = 0.5;
const ARRIVAL = { withinVolts: 0.05, withinFraction: 0.005, pollMs: 20, mostPolls: 100 };

export interface SupplyChannel extends BiasLimits {
  /** As on the front panel, from 1. */
  readonly output: number;
  readonly maxAmps?: number;
  /** For a supply with over-voltage protection. Default 0.5 V above `maxVolts`. */
  readonly tripVolts?: number;
}

export interface SupplySettings extends BiasSettings<SupplyChannel> {
  readonly driver: keyof typeof SUPPLIES;
  /** Default LF, or the model's own where `isSerial`. */
  readonly lineEnd?: string;
  readonly isSerial?: boolean;
  /** Told of what is amiss on connecting, but does not stop a job. */
  readonly warn?: (message: string) => void;
}

interface Supply {
  readonly link: Link;
  readonly dialect: SupplyDialect;
  readonly panel: SupplyPanel;
  readonly setup: SupplySetup;
  readonly channels: readonly SupplyChannel[];
}

/** A bench supply or source meter. It never sends a reset, and leaves other outputs as they are. */
export async function connectSupply(wire: Link, settings: SupplySettings): Promise<BiasSource> {
  const dialect: SupplyDialect = SUPPLIES[settings.driver];
  const { channels, isSerial = false, lineEnd = isSerial ? dialect.serialLineEnd : '\n' } = settings;
  requireOwnOutputs(channels);
  const scales = channels.map((channel) => scaleOf(channel, dialect));
  const link = withLineEnd(wire, lineEnd);
  const panel = supplyPanel(link, dialect);

  await sendAll(link, dialect.greet ?? []);
  const identity = await query(link, '*IDN?');
  if (!dialect.identity.test(identity)) {
    throw new (await blameFor(link, '*IDN?', identity))(
      link.name,
      `says it is ${quote(identity)}, not ${dialect.model}. Check the address and the driver.`,
    );
  }
  await sendAll(link, ['*CLS']);
  const outputs = channels.map(({ output }) => output);
  const setup = await supplySetup(link, dialect, panel, outputs);
  const supply = { link, dialect, panel, setup, channels };
  for (const hazard of setup.hazards)
    settings.warn?.(`${link.name} has ${hazard} on. Setting a voltage switches that off, and leaves it off.`);

  let isReadyToMeasure = false;
  async function readyToMeasure(): Promise<void> {
    if (!isReadyToMeasure)
      await sendAll(link, await setup.replace(1, dialect.forMeasuring ?? [], { ifKnown: true }));
    isReadyToMeasure = true;
  }

  return guardedBias(
    {
      identity,
      scales,
      find: () => readOutputs(supply, settings.warn),
      write: async (i, code) => {
        await setup.endHazards({ isBlind: false });
        await panel.select(channels[i].output);
        await panel.set(voltsOf(scales[i], code));
      },
      writeBlind: async (i, code) => {
        // With its selection unchecked, a voltage could land on any channel, so it must suit them all.
        const volts = voltsOf(scales[i], code);
        for (const channel of channels) requireWithinLimits(channel, volts);
        await setup.endHazards({ isBlind: true });
        const select = dialect.select ? [`${dialect.select} ${channels[i].output}`] : [];
        await sendAll(link, [...select, `${dialect.volts} ${volts}`]);
      },
      switchOn: async (found) => {
        await readyToMeasure();
        await switchOn(supply, found);
      },
      arrive: async (wanted, signal) => {
        for (const [i, volts] of wanted.entries()) {
          if (volts === undefined) continue;
          await readyToMeasure();
          await arrive(supply, channels[i], volts, signal);
        }
      },
      handBack: setup.handBack,
    },
    settings,
  );
}

/** Millivolts, between ends that stay within the limits even if the supply rounds to 10 mV. */
function scaleOf({ name, output, minVolts, maxVolts }: SupplyChannel, dialect: SupplyDialect): Scale {
  if (!(output - 1 in dialect.outputs))
    throw new InputError(
      `bias channel "${name}" is on output ${output}, which ${dialect.model} does not have`,
    );
  const [leastVolts, mostVolts] = dialect.outputs[output - 1];
  const centivolts = (volts: number): number => 100 * Math.min(Math.max(volts, leastVolts), mostVolts);
  return {
    offsetVolts: 0,
    stepVolts: 0.001,
    leastCode: 10 * Math.ceil(centivolts(minVolts) - 1e-9),
    mostCode: 10 * Math.floor(centivolts(maxVolts) + 1e-9),
  };
}

function isNear(measured: number, volts: number): boolean {
  return Math.abs(measured - volts) <= ARRIVAL.withinVolts + ARRIVAL.withinFraction * Math.abs(volts);
}

async function readOutputs(supply: Supply, warn: SupplySettings['warn']): Promise<FoundVolts[]> {
  const { link, dialect, panel, channels } = supply;
  const found: FoundVolts[] = [];
  for (const { name, output } of channels) {
    await panel.select(output);
    if (!(await panel.isOn())) {
      found.push('off');
      continue;
    }
    if (dialect.kind && !/^VOLT/i.test(await query(askingTwice(link), `${dialect.kind}?`)))
      throw new InstrumentError(link.name, 'is forcing a current. Switch its output off first.');
    const setting = await panel.setting();
    const volts = dialect.isLimited ? setting : await heldDownTo(panel, setting);
    if (volts !== setting || (await panel.isLimited()))
      warn?.(`bias channel "${name}" is in its current limit, short of the ${setting} V that it is set to`);
    found.push(volts);
  }
  return found;
}

/** Where a current limit holds the output, if that is short of its setting. It takes two readings to say so. */
async function heldDownTo(panel: SupplyPanel, setting: number): Promise<number> {
  const isShort = (measured: number): boolean =>
    !isNear(measured, setting) && Math.abs(measured) < Math.abs(setting);
  const first = await panel.measure();
  if (!isShort(first)) return setting;
  const second = await panel.measure();
  return isShort(second) && isNear(first, second) ? second : setting;
}

async function switchOn(supply: Supply, found: readonly FoundVolts[]): Promise<void> {
  const { link, dialect, panel, setup, channels } = supply;
  if (dialect.hasOneSwitch && found.includes('off')) await requireOthersAtZero(supply);
  if (dialect.kind) await sendAll(link, [`${dialect.kind} VOLT`]);
  for (const { output, minVolts, maxVolts, maxAmps = dialect.defaultAmps, tripVolts } of channels) {
    await panel.select(output);
    const protection = {
      maxAmps,
      tripVolts: tripVolts ?? Number((maxVolts + TRIP_MARGIN_VOLTS).toFixed(3)),
      peakVolts: Math.max(-minVolts, maxVolts),
    };
    await sendAll(link, await setup.replace(output, dialect.protect(protection)));
    await checkErrorQueue(link, 'while being set up');
  }
  for (const { output } of channels) {
    await panel.select(output);
    await sendAll(link, [`${dialect.output} ON`]);
  }
  await checkErrorQueue(link, 'on being switched on');
}

async function requireOthersAtZero({ link, dialect, panel, channels }: Supply): Promise<void> {
  for (let output = 1; output <= dialect.outputs.length; output++) {
    if (channels.some((channel) => channel.output === output)) continue;
    await panel.select(output);
    const volts = await panel.setting();
    if (volts === 0) continue;
    throw new InstrumentError(
      link.name,
      `switches all its outputs together, and output ${output}, which is not a bias channel, is set to ${volts} V. ` +
        'Set it to 0 V, or switch the outputs on by hand.',
    );
  }
}

/** An unloaded supply falls slowly, and one in its current limit never gets there. */
async function arrive(
  { link, panel }: Supply,
  { name, output }: SupplyChannel,
  volts: number,
  signal?: AbortSignal,
): Promise<void> {
  await panel.select(output);
  for (let polls = 1; ; polls++) {
    const measured = await panel.measure();
    const isThere = isNear(measured, volts);
    if (isThere && !(await panel.isLimited())) return;
    if (polls === ARRIVAL.mostPolls) {
      throw new InstrumentError(
        link.name,
        `${isThere ? 'is in compliance' : `measures ${measured} V`} on channel "${name}", which is set to ${volts} V. ` +
          'Look for a short, a diode the wrong way round or tripped protection, or raise its maxAmps.',
      );
    }
    await wait(ARRIVAL.pollMs, signal);
  }
}

export const driver: Driver<Entry, BiasSource> = {
  connect: async (entry, { open, warn }) =>
    connectSupply(await open(entry), {
      ...entry,
      warn,
      isSerial: /^serial:(?!.*[?&]gpib=)/i.test(entry.address),
    }),
};
