// The NanoVNA V2 (S-A-A-2) and the LiteVNA, through their binary registers. Values are little-endian.
import { type Complex, type ComplexArray, cx } from '@beambench/kernel';
import type { VnaDriver } from '../../drivers/driver.js';
import { InstrumentError } from '../../errors.js';
import { exactly } from '../../link/frames.js';
import type { Link } from '../../link/link.js';
import { askingTwice } from '../../link/twice.js';
import type { SParameter, Vna } from '../role.js';
import { type LinearSweep, onePathChannels, type VnaSettings } from '../stimulus.js';
import type { Entry } from './keys.js';

const OP = { indicate: 0x0d, read: 0x10, readFifo: 0x18, write: 0x20 } as const;
const REGISTER = { start: 0x00, step: 0x10, points: 0x20, repeats: 0x22, mode: 0x26, fifo: 0x30 } as const;
/** Variant, protocol, hardware revision, firmware major and minor. */
const VERSION_REGISTERS = [0xf0, 0xf1, 0xf2, 0xf3, 0xf4];
const MODE = { vna: 0, leaveUsb: 2 } as const;
const RECORD_BYTES = 32;
const MOST_RECORDS_AT_ONCE = 255;
const MOST_MS_PER_POINT = 35;
/** A point that fails its check is taken from a later pass of the free-running sweep. */
const MOST_PASSES = 3;

export interface NanoVnaV2Settings extends LinearSweep, Pick<VnaSettings, 'warn'> {
  /** Whether the last byte of each record is the V2 firmware's check byte. */
  readonly checkByte: boolean;
}

/** Its readings are raw: the calibration made on its screen does not apply. */
export async function connectNanoVnaV2(link: Link, settings: NanoVnaV2Settings): Promise<Vna> {
  const { startHz, stopHz, points, checkByte } = settings;
  const { identity, spoilsFirstPoint, canLeaveUsb } = await identify(link);
  const [firstHz, stepHz] = [Math.round(startHz), Math.round((stopHz - startHz) / (points - 1))];
  const spare = spoilsFirstPoint && firstHz > stepHz ? 1 : 0;
  let channels: number[] | undefined;

  async function prepare(parameters: readonly SParameter[]): Promise<Float64Array> {
    channels = onePathChannels(link, parameters);
    if (!canLeaveUsb)
      settings.warn?.(
        `${link.name} cannot leave USB mode with this firmware; switch it off and on after the job`,
      );
    await link.send(write(REGISTER.mode, 1, MODE.vna));
    await link.send(write(REGISTER.start, 8, firstHz - spare * stepHz));
    await link.send(write(REGISTER.step, 8, stepHz));
    await link.send(write(REGISTER.points, 2, points + spare));
    await link.send(write(REGISTER.repeats, 2, 1));
    return Float64Array.from({ length: points }, (_, i) => firstHz + i * stepHz);
  }

  async function sweep(signal?: AbortSignal): Promise<ComplexArray[]> {
    if (!channels) throw new Error('call prepare before sweep');
    const taken = (await readPoints(link, points + spare, checkByte, signal)).slice(spare);
    return channels.map((channel) => cx.toArray(taken.map((point) => point[channel])));
  }

  return {
    identity,
    calibration: () => ({ state: 'off', detail: 'it sends raw readings, whatever its screen shows' }),
    prepare,
    sweep,
    release: async () => {
      if (channels && canLeaveUsb) await link.send(write(REGISTER.mode, 1, MODE.leaveUsb));
    },
  };
}

interface Firmware {
  readonly identity: string;
  readonly spoilsFirstPoint: boolean;
  /** Before 1.1, of May 2020, the command for that starts a stream of raw samples, which nothing ends. */
  readonly canLeaveUsb: boolean;
}

async function identify(link: Link): Promise<Firmware> {
  // Eight no-operations end any command that an earlier program left half sent.
  await link.ask(Uint8Array.of(...new Uint8Array(8), OP.indicate), (received) => {
    if (received.includes('ch> ')) throw new Error('is how the text shell answers: use the driver nanovna');
    return received.at(-1) === 0x32 || undefined;
  });
  const request = Uint8Array.from(VERSION_REGISTERS.flatMap((register) => [OP.read, register]));
  const [variant, protocol, hardware, major, minor] = await askingTwice(link).ask(request, exactly(5));
  if (variant !== 2 || protocol !== 1) {
    throw new InstrumentError(
      link.name,
      `is variant ${variant} with protocol ${protocol}, not a V2. Check the address.`,
    );
  }
  if (major === 0xff) throw new InstrumentError(link.name, 'is in its bootloader. Switch it off and on.');
  return {
    identity: `NanoVNA V2 or LiteVNA, hardware ${hardware}, firmware ${major}.${minor}`,
    spoilsFirstPoint: major === 1 && minor <= 1,
    canLeaveUsb: major > 1 || minor > 0,
  };
}

/** S11 and S21 at each point. The sweep runs freely, so records start anywhere and are placed by their index. */
async function readPoints(
  link: Link,
  count: number,
  checkByte: boolean,
  signal?: AbortSignal,
): Promise<Complex[][]> {
  await link.send(write(REGISTER.fifo, 1, 0));
  const points = new Map<number, Complex[]>();
  for (let read = 0; points.size < count;) {
    if (read > MOST_PASSES * count) {
      const remedy = checkByte ? ', or if its firmware sends no check byte, set checkByte: false' : '';
      throw new InstrumentError(
        link.name,
        `sent only ${points.size} sound points of ${count}. Check its cable and that it can sweep so many${remedy}.`,
      );
    }
    const leftInPass = read <= count ? count + 1 - read : count;
    const wanted = Math.min(MOST_RECORDS_AT_ONCE, leftInPass);
    const bytes = await link.ask(
      Uint8Array.of(OP.readFifo, REGISTER.fifo, wanted),
      exactly(wanted * RECORD_BYTES),
      { extraMs: wanted * MOST_MS_PER_POINT, signal },
    );
    for (let at = 0; at < bytes.length; at += RECORD_BYTES, read++) {
      const record = bytes.subarray(at, at + RECORD_BYTES);
      // The first was already being measured when the FIFO was emptied.
      if (read === 0 || (checkByte && checkOf(record) !== record[31])) continue;
      const [index, forward] = [record.readUInt16LE(24), waveAt(record, 0)];
      if (index >= count || cx.abs(forward) === 0) continue;
      points.set(
        index,
        [8, 16].map((offset) => cx.div(waveAt(record, offset), forward)),
      );
    }
  }
  return [...points].sort(([a], [b]) => a - b).map(([, point]) => point);
}

function waveAt(record: Buffer, offset: number): Complex {
  return cx.of(record.readInt32LE(offset), record.readInt32LE(offset + 4));
}

function checkOf(record: Buffer): number {
  return record.subarray(0, 31).reduce((check, byte) => (check ^ ((check << 1) | 1) ^ byte) & 0xff, 0x46);
}

function write(register: number, width: 1 | 2 | 8, value: number): Uint8Array {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64LE(BigInt(value));
  return Uint8Array.of(OP.write + Math.log2(width), register, ...bytes.subarray(0, width));
}

export const driver: VnaDriver<Entry> = {
  connect: async (entry, { open, warn }) =>
    connectNanoVnaV2(await open(entry), { checkByte: entry.driver === 'nanovna-v2', warn, ...entry }),
  isRaw: true,
};
