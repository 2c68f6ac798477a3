import { promisify } from 'node:util';
import { LinkError } from '../errors.js';
import { type Link, type LinkOptions, streamLink } from './link.js';

export interface SerialSettings {
  readonly path: string;
  readonly baudRate: number;
  readonly dataBits: 7 | 8;
  readonly parity: 'none' | 'even' | 'odd';
  readonly stopBits: 1 | 2;
}

const REMEDIES: readonly (readonly [RegExp, string])[] = [
  [/no such file|not found/i, 'is not plugged in: there is no such port. Check the cable and the address.'],
  [/cannot lock|busy|access denied/i, 'is in use by another program, or by another entry of the BENCH file.'],
  [/permission denied/i, 'may not be opened by this user. On Linux, join the dialout group.'],
];

export async function openSerialLink(settings: SerialSettings, options: LinkOptions): Promise<Link> {
  const { SerialPort } = await import('serialport');
  const port = new SerialPort({ ...settings, autoOpen: false });
  try {
    await promisify(port.open.bind(port))();
  } catch (error) {
    const { message } = error as Error;
    const remedy = REMEDIES.find(([symptom]) => symptom.test(message))?.[1];
    throw new LinkError(options.name, remedy ?? `cannot be opened (${message}).`);
  }

  async function close(): Promise<void> {
    if (port.isOpen) await promisify(port.close.bind(port))();
  }
  return streamLink(port, close, options, { byteMs: byteMsOf(settings), drain: port.drain.bind(port) });
}

/** A byte has a start bit too. */
function byteMsOf({ baudRate, dataBits, parity, stopBits }: SerialSettings): number {
  return (1000 * (1 + dataBits + (parity === 'none' ? 0 : 1) + stopBits)) / baudRate;
}
