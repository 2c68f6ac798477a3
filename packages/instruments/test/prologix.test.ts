import { connectScpiVna, openLink } from '@beambench/instruments';
import { cx } from '@beambench/kernel';
import { serveDevice, virtualAnalyser, virtualDp832, virtualPrologix } from '@beambench/virtual-bench';
import { expect, it, onTestFinished, vi } from 'vitest';

const line = (received) => /^(.*)\n/.exec(received.toString())?.[1];
// 3.25 as a double holds a line feed.
const ena = () => virtualAnalyser('keysight-ena', (_, hz) => cx.toArray(Array.from(hz, () => cx.of(3.25))));

async function adapter(device) {
  const heard = { text: '', connections: 0 };
  const { address, close } = await serveDevice((socket) => {
    heard.connections++;
    socket.on('data', (bytes) => (heard.text += bytes.toString('latin1')));
    device(socket);
  });
  onTestFinished(close);
  const open = (gpib, timeoutMs = 30_000) =>
    openLink(`${address}?gpib=${gpib}`, { name: `number ${gpib}`, timeoutMs });
  return { heard, open };
}

it('sets the adapter up, escapes data, reads after each query, and returns the instrument to local', async () => {
  const { heard, open } = await adapter(virtualPrologix({ 16: ena() }));
  const link = await open(16);
  await link.send(':SENS1:FREQ:STAR 1E+9\n');
  expect(Number(await link.ask(':SENS1:FREQ:STAR?\n', line))).toBe(1e9);
  await link.close();
  await vi.waitUntil(() => heard.text.endsWith('++loc\n'), 30_000);
  expect(heard.text.replace(/(\+\+ver\n)+/, '$1').split('\n')).toEqual([
    ...['++ver', '++savecfg 0', '++mode 1', '++auto 0', '++eoi 1', '++eos 2', '++eot_enable 0'],
    ...['++read_tmo_ms 3000', '++auto', '++addr 16', '++clr'],
    ...[':SENS1:FREQ:STAR 1E\x1b+9', ':SENS1:FREQ:STAR?', '++read eoi', '++loc', ''],
  ]);
});

it('asks a restarting AR488 again, and spares its EEPROM', async () => {
  const { heard, open } = await adapter(virtualPrologix({ 16: ena() }, 'ar488'));
  const link = await open(16);
  expect(await link.ask('*IDN?\n', line)).toContain('E5071B');
  await link.close();
  expect(heard.text).not.toContain('savecfg');
});

it('shares one adapter between two instruments that are asked at once', async () => {
  const { heard, open } = await adapter(virtualPrologix({ 16: ena(), 5: virtualDp832().device }));
  const [first, second] = await Promise.all([open(16), open(5)]);
  const vna = await connectScpiVna(first, 'keysight-ena', { points: 2 });
  await vna.prepare(['S21']);
  const [[trace], identity] = await Promise.all([vna.sweep(), second.ask('*IDN?\n', line)]);
  expect([[...trace.re], identity]).toEqual([[3.25, 3.25], expect.stringContaining('DP832')]);
  await first.close();
  expect(await second.ask('*IDN?\n', line)).toContain('DP832');
  await second.close();
  expect(heard.connections).toBe(1);
});

it('reads again until a slow instrument answers', async () => {
  let instrument;
  const { heard, open } = await adapter(virtualPrologix({ 16: (connection) => (instrument = connection) }));
  const link = await vi.waitFor(() => open(16, 200), 60_000);
  const reply = link.ask('*OPC?\n', line, { extraMs: 60_000 });
  await vi.waitUntil(() => heard.text.split('++read eoi').length > 2, 60_000);
  instrument.write('1\n');
  expect(await reply).toBe('1');
  await link.close();
});

it('names the instrument that is silent, and an adapter that is none', async () => {
  const { open } = await adapter(virtualPrologix({ 16: ena() }));
  const [present, absent] = [await open(16), await open(9, 20)];
  await expect(absent.ask('*IDN?\n', line)).rejects.toThrow(/^number 9 did not answer/);
  await Promise.all([present.close(), absent.close()]);

  const other = await adapter((socket) => socket.on('data', () => socket.write('ERR\n')));
  await expect(other.open(16)).rejects.toThrow("is not a Prologix adapter's version");
  await expect(other.open(31)).rejects.toThrow('a GPIB address from 0 to 30');
});
