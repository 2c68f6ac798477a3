/** Reads one reply from the bytes so far, or gives undefined to wait for more. Throws if they cannot be one. */
export type Frame<Reply> = (received: Buffer) => Reply | undefined;

/** Complete lines, ending in CR, LF or both. Blank ones are skipped. */
export function completeLines(received: Buffer): string[] {
  const lines = received
    .toString('latin1')
    .split(/[\r\n]/)
    .slice(0, -1);
  return lines.map((text) => text.trim()).filter((text) => text !== '');
}

export const line: Frame<string> = (received) => completeLines(received).at(0);

/** IEEE 488.2: `#`, a digit n, n digits of byte count, the bytes, LF. The bytes may hold LF themselves. */
export const definiteBlock: Frame<Buffer> = (received) => {
  const opening = received.toString('latin1', 0, 16);
  if (/^\s*#?$/.test(opening)) return undefined;
  const match = /^\s*#([1-9])/.exec(opening);
  if (!match) throw new Error('is not a binary block');
  const start = match[0].length + Number(match[1]);
  if (received.length < start) return undefined;
  const count = opening.slice(match[0].length, start);
  if (!/^\d+$/.test(count)) throw new Error('has no byte count');
  const end = start + Number(count);
  if (received.length <= end) return undefined;
  if (received[end] !== 0x0a && received[end] !== 0x0d) throw new Error('is longer than its byte count');
  return received.subarray(start, end);
};

/** A binary reply whose length is known. */
export function exactly(length: number): Frame<Buffer> {
  return (received) => {
    if (received.length > length) throw new Error(`is longer than ${length} bytes`);
    return received.length === length ? received : undefined;
  };
}
