import { setTimeout } from 'node:timers/promises';
import { byteDevice, type Device, plugInto } from '../device.js';

const [LF, CR, ESC] = [0x0a, 0x0d, 0x1b];
const LINE_ENDS = ['\r\n', '\r', '\n', ''];

const VERSIONS = {
  prologix: 'Prologix GPIB-USB Controller version 6.107',
  ar488: 'AR488 GPIB controller, ver. 0.51.29',
};

/**
 * A Prologix adapter with these instruments on its bus, by GPIB address. They talk only when it is told to read.
 * An AR488 restarts at each connection, and loses the first bytes that it is sent.
 */
export function virtualPrologix(
  instruments: Readonly<Record<number, Device>>,
  model: keyof typeof VERSIONS = 'prologix',
): Device {
  const settings = new Map(
    Object.entries({
      addr: 0,
      auto: 1,
      eoi: 1,
      eos: 0,
      eot_enable: 0,
      mode: 1,
      read_tmo_ms: 500,
      savecfg: 1,
    }),
  );
  const setting = (name: string): number => settings.get(name) ?? 0;
  const bus = new Map(
    Object.entries(instruments).map(([address, device]) => {
      const unread: Buffer[] = [];
      return [Number(address), { unread, write: plugInto(device, (bytes) => unread.push(bytes)) }];
    }),
  );
  let busy = Promise.resolve();

  async function read(): Promise<Buffer> {
    const { unread = [] } = bus.get(setting('addr')) ?? {};
    const endMs = performance.now() + setting('read_tmo_ms');
    while (unread.length === 0 && performance.now() < endMs) await setTimeout(1);
    return Buffer.concat(unread.splice(0));
  }

  async function execute(line: string): Promise<string | Buffer> {
    const instrument = bus.get(setting('addr'));
    if (!line.startsWith('++')) {
      // Within a line, ESC makes the next byte data, and a + that has no ESC is dropped.
      const data = line.replace(new RegExp(`${String.fromCharCode(ESC)}([^])|\\+`, 'g'), '$1');
      instrument?.write(data + LINE_ENDS[setting('eos')]);
      return setting('auto') ? read() : '';
    }
    const [name, ...words] = line.slice(2).split(' ');
    if (name === 'ver') return `${VERSIONS[model]}\r\n`;
    if (name === 'read') return read();
    if (name === 'clr') instrument?.unread.splice(0);
    else if (settings.has(name) && words.length === 0) return `${setting(name)}\r\n`;
    else if (settings.has(name)) settings.set(name, Number(words[0]));
    else if (name !== 'loc') return 'Unrecognized command\r\n';
    return '';
  }

  const running = byteDevice((pending, reply) => {
    let end = 0;
    while (end < pending.length && pending[end] !== LF && pending[end] !== CR)
      end += pending[end] === ESC ? 2 : 1;
    if (end >= pending.length) return 0;
    const line = pending.toString('latin1', 0, end);
    if (line !== '') busy = busy.then(() => execute(line)).then(reply);
    return end + 1;
  });
  if (model === 'prologix') return running;
  return (connection) => {
    connection.on('error', () => connection.destroy());
    connection.once('data', () => {
      running(connection);
    });
  };
}
