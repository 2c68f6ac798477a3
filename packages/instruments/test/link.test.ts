import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import { InstrumentError, LinkError, openLink, streamLink } from '@beambench/instruments';
import { serveDevice } from '@beambench/virtual-bench';
import { expect, it } from 'vitest';
import { scriptedLink } from './scripted.js';

const line = (received) => /^(.*)\n/.exec(received.toString())?.[1];

it('never takes a late reply for the next one, but can still send', async () => {
  const { link, stream, expectFinished } = scriptedLink([['A?\n'], ['STOP\n']], 20);
  await expect(link.ask('A?\n', line)).rejects.toThrow('the device did not answer "A?" within 0.02 s');
  stream.push('late\n');
  await expect(link.ask('B?\n', line)).rejects.toThrow('still owes an earlier reply');
  await link.send('STOP\n');
  expectFinished();
});

it('has sent nothing until its port has drained', async () => {
  const wire = { byteMs: 0, drain: () => undefined };
  const link = streamLink(new PassThrough(), async () => undefined, { name: 'it', timeoutMs: 20 }, wire);
  await expect(link.send('LATCH\n')).rejects.toThrow('did not take "LATCH"');
});

it('shows binary traffic in hex', async () => {
  const { link } = scriptedLink([['', Buffer.alloc(20, 0xf0)]]);
  const refuse = (received) => {
    if (received.length === 20) throw new Error('is wrong');
  };
  await expect(link.ask(Uint8Array.of(0x18, 0x30, 0x04), refuse)).rejects.toThrow(
    `answered [18 30 04] with [${'F0 '.repeat(12)}..., 20 bytes], which is wrong`,
  );
});

it('drops a banner that came unasked', async () => {
  const { link, stream } = scriptedLink([['A?\n', 'a\n']]);
  stream.push('Welcome\n');
  await new Promise(setImmediate);
  expect(await link.ask('A?\n', line)).toBe('a');
});

it('sees a restart in a banner that comes in pieces or behind a reply, and a cable pulled while idle', async () => {
  const { link, stream } = scriptedLink([
    ['A?\n', 'a\nboard rea'],
    ['B?\n', 'dy\n'],
    ['C?\n', 'c\n'],
  ]);
  const [restarted, unplugged] = [link.watch('board ready'), link.watch()];
  await link.ask('A?\n', line);
  restarted();
  await link.ask('B?\n', line);
  await link.ask('C?\n', line);
  expect(restarted).toThrow('the device sent "board ready", so it has restarted');
  unplugged();
  await once(stream.destroy(), 'close');
  expect(unplugged).toThrow('dropped the connection');
});

it('tells a dropped connection from being stopped', async () => {
  const [dropped, stopped] = [scriptedLink([]), scriptedLink([])];
  setImmediate(() => dropped.stream.destroy());
  await expect(dropped.link.ask('A?\n', line)).rejects.toThrow('the device dropped the connection');
  await expect(stopped.link.ask('A?\n', line, { signal: AbortSignal.timeout(5) })).rejects.toMatchObject({
    name: 'TimeoutError',
  });
});

it('gives a LinkError for silence, a lost step, a garbled reply, a restart, a drop and an absent port', async () => {
  const [silent, garbled] = [scriptedLink([], 5), scriptedLink([['A?\n', 'ready\n']])];
  const check = garbled.link.watch('r');
  const faults = [
    () => silent.link.ask('A?\n', line),
    () => silent.link.ask('B?\n', line),
    () => garbled.link.ask('A?\n', (received) => (received.length > 0 ? JSON.parse('?') : undefined)),
    async () => check(),
    () => once(silent.stream.destroy(), 'close').then(() => silent.link.send('A\n')),
    () => openLink('serial://./no-such-port?gpib=3', { name: 'the VNA' }),
  ];
  for (const fault of faults) {
    const error = await fault().catch((thrown) => thrown);
    expect(error).toBeInstanceOf(LinkError);
    expect(error).toBeInstanceOf(InstrumentError);
    expect(error.name).toBe('InstrumentError');
  }
});

it('names an instrument that is absent', async () => {
  const { address, close } = await serveDevice(() => undefined);
  await close();
  await expect(openLink(address, { name: 'the VNA' })).rejects.toThrow('the VNA refused the connection');
  await expect(openLink('serial://./no-such-port', { name: 'the board' })).rejects.toThrow(
    'the board is not plugged in',
  );
});

it.each([
  'tcp://127.0.0.1',
  'tcp://127.0.0.1:70000',
  'serial://./port?buad=9600',
  'serial://./port?framing=9X1',
])('refuses the address %s', async (address) => {
  await expect(openLink(address, { name: 'it' })).rejects.toMatchObject({ name: 'InputError' });
});
