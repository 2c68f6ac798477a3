import { once } from 'node:events';
import { connectTextBoard, openLink } from '@beambench/instruments';
import { SerialPort } from 'serialport';
import { expect, it, onTestFinished, vi } from 'vitest';
import { serialCable } from './system.js';

// A pseudo-terminal, like a USB adapter, takes a whole beam at once. The board behind it gets one byte in `bits` / baud.
it.each([
  ['8N1', 10],
  ['8N2', 11],
])('has set a board that gives no replies, at 1200 baud and %s, before it goes on', async (framing, bits) => {
  const cable = await serialCable();
  const far = new SerialPort({ path: cable.device, baudRate: 1200 });
  onTestFinished(() => void (far.isOpen && far.close()));
  await once(far, 'open');
  let heard = '';
  far.on('data', (bytes) => (heard += bytes));

  const link = await openLink(`serial://${cable.host}?baud=1200&framing=${framing}`, {
    name: 'the board',
    timeoutMs: 30_000,
  });
  onTestFinished(link.close);
  const phase = { command: 'PH {channel} {code}', bits: 6, stepDeg: 5.625 };
  const board = await connectTextBoard(link, { channels: 4, phase, latch: 'LATCH', reply: null });

  const startMs = performance.now();
  await board.apply([10, 20, 30, 40].map((code) => ({ phase: code, attenuation: 0 })));
  const bytesCarried = Math.floor(((performance.now() - startMs) * 1.2) / bits);
  await vi.waitUntil(() => heard.endsWith('LATCH\n'), 30_000);
  expect(heard.slice(0, bytesCarried)).toBe('PH 1 10\nPH 2 20\nPH 3 30\nPH 4 40\nLATCH\n');
});
