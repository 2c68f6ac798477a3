import { Duplex } from 'node:stream';
import { streamLink } from '@beambench/instruments';
import { expect } from 'vitest';

/** A link to a device that expects these requests in order. Each reply arrives one byte at a time. */
export function scriptedLink(
  script: [request: string | Buffer, reply?: string | Buffer][],
  timeoutMs = 5000,
) {
  const sent = [];
  const bytes = (data) => (typeof data === 'string' ? Buffer.from(data, 'latin1') : data);
  const stream = new Duplex({
    read: () => undefined,
    write(chunk, _encoding, done) {
      const reply = script[sent.length]?.[1] ?? '';
      sent.push(chunk.toString('latin1'));
      for (const byte of bytes(reply)) setImmediate(() => stream.push(Buffer.of(byte)));
      done();
    },
  });
  return {
    stream,
    link: streamLink(stream, async () => void stream.destroy(), { name: 'the device', timeoutMs }),
    expectFinished: () => expect(sent).toEqual(script.map(([request]) => bytes(request).toString('latin1'))),
  };
}

export const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');
