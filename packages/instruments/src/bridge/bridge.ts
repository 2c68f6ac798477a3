import { randomInt } from 'node:crypto';
import { InputError } from '@beambench/kernel';
import { InstrumentError, LinkError } from '../errors.js';
import { inTurn } from '../in-turn.js';
import { type Link, timeoutOf } from '../link/link.js';
import { wait } from '../wait.js';
import { type Bits, packBits, unpackBits } from './bits.js';
import { bigEndian, decode, encode, END, type Packet } from './packet.js';

const PROTOCOL = 1;
const COMMAND = { hello: 1, check: 2, park: 3, shift: 4, i2c: 5 } as const;
const [DONE, RESTARTED] = [0x80, 0x81];
const LATCH_AFTER = 4;
export const MOST_BITS = 1024;
/** The longest shift takes 50 ms, with its frames. */
const RETRY_MS = 200;
const LEAST_TRIES = 5;
const BOARDS: Partial<Record<number, string>> = { 20: 'an Uno or Nano', 70: 'a Mega' };

const PROBLEMS: Partial<Record<number, (subject: number) => string>> = {
  [RESTARTED]: () => 'has restarted, so its outputs are unknown. Check its power and its USB cable.',
  0x83: (pin) => `cannot use pin ${pin}: it has none such, or keeps it for the serial port, SPI or I2C.`,
  0x84: (address) => `finds no chip at I2C address 0x${address.toString(16)}. Check its wiring and power.`,
  0x85: () => 'finds its I2C bus held low. Check the wiring and the pull-up resistors.',
};

export interface BridgePin {
  readonly pin: number;
  /** High for a chip select, low for a latch. */
  readonly idle: 'high' | 'low';
  /** What it drives, for messages. */
  readonly use: string;
}

export interface BridgeSettings {
  /** Those of every chip that is wired to the bridge, used or not: a select left to float takes others' words. */
  readonly pins: readonly BridgePin[];
  /** How long to keep trying. Default 3 s. */
  readonly timeoutMs?: number;
  /** Silence before the first frame, for a bootloader that early bytes would hold up. Default 0. */
  readonly startupMs?: number;
  /** From 1 to 65535. By default a random one. */
  readonly bootId?: number;
}

export interface Shift {
  readonly pin: number;
  readonly spiMode: number;
  /** Pulses the pin after the bits, in place of holding it active during them. */
  readonly isLatched?: boolean;
}

/** An Arduino running apps/bridge. Drivers may share it. Each call resolves after it was carried out exactly once. */
export interface Bridge {
  readonly name: string;
  readonly identity: string;
  /** Gives the bits that came back. */
  readonly shift: (how: Shift, bits: Bits) => Promise<Bits>;
  readonly i2c: (address: number, write: readonly number[], readCount?: number) => Promise<readonly number[]>;
  /** Throws if it has restarted since it was connected. */
  readonly confirm: () => Promise<void>;
}

export async function connectBridge(link: Link, settings: BridgeSettings): Promise<Bridge> {
  const { pins, startupMs = 0, bootId = randomInt(1, 0x10000) } = settings;
  requireDistinct(pins);
  const timeoutMs = timeoutOf({ ...settings, name: link.name });
  const takeTurn = inTurn();
  let sent = 0;

  function call(code: number, payload: readonly number[] = []): Promise<readonly number[]> {
    return takeTurn(async () => {
      const reply = await exchange(link, { sequence: sent++ % 0x10000, bootId, code, payload }, timeoutMs);
      if (reply.code === DONE) return reply.payload;
      const problem =
        PROBLEMS[reply.code]?.(payload[0]) ?? 'refused a request. Flash the bridge sketch again.';
      throw new (reply.code === RESTARTED ? LinkError : InstrumentError)(link.name, problem);
    });
  }

  async function shift({ pin, spiMode, isLatched = false }: Shift, bits: Bits): Promise<Bits> {
    if (!/^[01]*$/.test(bits) || bits.length > MOST_BITS || ![0, 1, 2, 3].includes(spiMode))
      throw new InputError(`the bridge shifts up to ${MOST_BITS} bits at a time, in SPI modes 0 to 3`);
    const flags = spiMode | (isLatched ? LATCH_AFTER : 0);
    const read = await call(COMMAND.shift, [pin, flags, ...bigEndian(bits.length), ...packBits(bits)]);
    return unpackBits(read, bits.length);
  }

  await wait(startupMs);
  const [protocol, pinCount] = await call(COMMAND.hello);
  if (protocol !== PROTOCOL) {
    throw new InstrumentError(
      link.name,
      `speaks bridge protocol ${protocol}, not ${PROTOCOL}. Flash the sketch that came with this beambench.`,
    );
  }
  for (const { pin, idle } of pins) await call(COMMAND.park, [pin, idle === 'high' ? 1 : 0]);

  return {
    name: link.name,
    identity: `beambench bridge ${protocol} on ${BOARDS[pinCount] ?? `a board with ${pinCount} pins`}`,
    shift,
    i2c: (address, write, readCount = 0) => call(COMMAND.i2c, [address, readCount, ...write]),
    confirm: async () => {
      await call(COMMAND.check);
    },
  };
}

/** Sends the same frame until it is answered. The bridge knows a repeat, and only answers it again. */
async function exchange(link: Link, request: Packet, timeoutMs: number): Promise<Packet> {
  const isReply = ({ sequence, bootId, code }: Packet): boolean =>
    sequence === request.sequence && bootId === request.bootId && code >= DONE;
  const tries = Math.max(LEAST_TRIES, Math.ceil(timeoutMs / RETRY_MS));
  const options = { isTagged: true, withinMs: timeoutMs / tries };
  for (let i = 0; i < tries; i++) {
    try {
      return await link.ask(encode(request), (received) => decode(received).find(isReply), options);
    } catch (error) {
      if (!(error instanceof InstrumentError)) throw error;
    }
  }
  // If it is the connection that has gone, this says so.
  await link.send(Uint8Array.of(END));
  throw new LinkError(
    link.name,
    request.code === COMMAND.hello
      ? 'does not answer as a bridge. Check that the bridge sketch is flashed and that the port runs at 115200 baud; ' +
          'a Mega may need "startup: 2 s".'
      : `did not answer ${tries} tries in ${timeoutMs / 1000} s. Check its cable and power.`,
  );
}

function requireDistinct(pins: readonly BridgePin[]): void {
  for (const [i, { pin, use }] of pins.entries()) {
    const earlier = pins.slice(0, i).find((other) => other.pin === pin);
    if (earlier) throw new InputError(`bridge pin ${pin} is given to both ${earlier.use} and ${use}`);
  }
}
