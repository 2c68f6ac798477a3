import { InputError } from '@beambench/kernel';
import type { Link, LinkOptions } from './link.js';
import { openGpibLink } from './prologix.js';
import { openSerialLink, type SerialSettings } from './serial.js';
import { openTcpLink } from './tcp.js';

const PARITIES = { N: 'none', E: 'even', O: 'odd' } as const;

/**
 * `tcp://HOST:PORT`, or `serial://PATH?baud=9600&framing=8N1`, where those are the defaults. With `gpib=16` in the
 * query, either is a Prologix adapter, and the link reaches the instrument at that address on its bus.
 */
export async function openLink(address: string, options: LinkOptions): Promise<Link> {
  const gpib = /(?<=[?&])gpib=([^&]*)&?/i.exec(address);
  if (!gpib) return openDirectLink(address, options);
  if (!/^([12]?\d|30)$/.test(gpib[1])) {
    throw new InputError(`${options.name} needs a GPIB address from 0 to 30, not "${gpib[1]}"`);
  }
  const adapter = address.replace(gpib[0], '').replace(/[?&]$/, '');
  return openGpibLink(adapter, Number(gpib[1]), options, (settings) => openDirectLink(adapter, settings));
}

async function openDirectLink(address: string, options: LinkOptions): Promise<Link> {
  const tcp = /^tcp:\/\/(?:\[([\da-f:]+)\]|([\w.-]+)):(\d{1,5})\/?$/i.exec(address);
  if (tcp && Number(tcp[3]) >= 1 && Number(tcp[3]) <= 65535) {
    return openTcpLink(tcp[1] || tcp[2], Number(tcp[3]), options);
  }
  const serial = serialSettings(address);
  if (serial) return openSerialLink(serial, options);
  throw new InputError(
    `${options.name} needs an address like tcp://192.168.0.5:5025, ` +
      'serial:///dev/ttyUSB0?baud=9600 or serial://COM3?baud=9600&framing=8N1',
  );
}

function serialSettings(address: string): SerialSettings | undefined {
  const match = /^serial:\/\/([^?]+)\??(.*)$/i.exec(address);
  if (!match) return undefined;
  const { baud = '9600', framing = '8N1', ...unknown } = Object.fromEntries(new URLSearchParams(match[2]));
  if (Object.keys(unknown).length > 0 || !/^[1-9]\d{1,6}$/.test(baud) || !/^[78][NEO][12]$/i.test(framing)) {
    return undefined;
  }
  return {
    path: match[1].replace(/^\/(?=COM\d+$)/i, ''),
    baudRate: Number(baud),
    dataBits: Number(framing[0]) as 7 | 8,
    parity: PARITIES[framing[1].toUpperCase() as keyof typeof PARITIES],
    stopBits: Number(framing[2]) as 1 | 2,
  };
}
