import { InputError } from '@beambench/kernel';
import { InstrumentError, quote } from '../errors.js';
import type { Link } from '../link/link.js';
import { checkErrorQueue, query, sendAll } from '../scpi.js';
import { wait } from '../wait.js';
import { type BiasSettings, guardedBias } from './guard.js';
import { type BiasLimits, requireOwnOutputs, requireWithinLimits, type Scale, voltsOf } from './limits.js';
import type { BiasSource, FoundVolts } from './role.js';
import { SUPPLIES, type SupplyDialect } from './supply-dialects.js';
import { type SupplyPanel, supplyPanel, withLineEnd } from './supply-panel.js';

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
}

interface Supply {
  readonly link: Link;
  readonly dialect: SupplyDialect;
  readonly panel: SupplyPanel;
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
  const supply = { link, dialect, panel, channels };

  await sendAll(link, dialect.greet ?? []);
  const identity = await query(link, '*IDN?');
  if (!dialect.identity.test(identity)) {
    throw new InstrumentError(
      link.name,
      `says it is ${quote(identity)}, not ${dialect.model}. Check the address and the driver.`,
    );
  }
  await sendAll(link, ['*CLS']);

  return guardedBias(
    {
      identity,
      scales,
      find: () => readOutputs(supply),
      write: async (i, code) => {
        await panel.select(channels[i].output);
        await panel.set(voltsOf(scales[i], code));
      },
      writeBlind: async (i, code) => {
        // With its selection unchecked, a voltage could land on any channel, so it must suit them all.
        const volts = voltsOf(scales[i], code);
        for (const channel of channels) requireWithinLimits(channel, volts);
        const select = dialect.select ? [`${dialect.select} ${channels[i].output}`] : [];
        await sendAll(link, [...select, `${dialect.volts} ${volts}`]);
      },
      switchOn: (found) => switchOn(supply, found),
      arrive: async (volts, signal) => {
        for (const [i, channel] of channels.entries()) await arrive(supply, channel, volts[i], signal);
      },
      handBack: () => sendAll(link, dialect.farewell ?? []),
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

async function readOutputs({ link, dialect, panel, channels }: Supply): Promise<FoundVolts[]> {
  const found: FoundVolts[] = [];
  for (const { output } of channels) {
    await panel.select(output);
    found.push((await panel.isOn()) ? await panel.setting() : 'off');
  }
  if (dialect.kind && found[0] !== 'off' && !/^VOLT/i.test(await query(link, `${dialect.kind}?`)))
    throw new InstrumentError(link.name, 'is forcing a current. Switch its output off first.');
  return found;
}

async function switchOn(supply: Supply, found: readonly FoundVolts[]): Promise<void> {
  const { link, dialect, panel, channels } = supply;
  if (dialect.hasOneSwitch && found.includes('off')) await requireOthersAtZero(supply);
  if (dialect.kind) await sendAll(link, [`${dialect.kind} VOLT`]);
  for (const { output, minVolts, maxVolts, maxAmps = dialect.defaultAmps, tripVolts } of channels) {
    await panel.select(output);
    const protection = {
      maxAmps,
      tripVolts: tripVolts ?? Number((maxVolts + TRIP_MARGIN_VOLTS).toFixed(3)),
      peakVolts: Math.max(-minVolts, maxVolts),
    };
    await sendAll(link, dialect.protect(protection));
  }
  await checkErrorQueue(link, 'while being set up');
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
    if (Math.abs(measured - volts) <= ARRIVAL.withinVolts + ARRIVAL.withinFraction * Math.abs(volts)) return;
    if (polls === ARRIVAL.mostPolls) {
      throw new InstrumentError(
        link.name,
        `measures ${measured} V on channel "${name}", which is set to ${volts} V. ` +
          'Look for a short, a diode the wrong way round or tripped protection, or raise its maxAmps.',
      );
    }
    await wait(ARRIVAL.pollMs, signal);
  }
}
