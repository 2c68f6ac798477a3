/** Noughts and ones, in the order that they cross the wire. */
export type Bits = string;

/** Most significant first. */
export function bitsOf(value: number, count: number): Bits {
  return value.toString(2).padStart(count, '0');
}

/** The number in the last `count` bits. */
export function lastBits(bits: Bits, count: number): number {
  return parseInt(bits.slice(-count), 2);
}

/** The first bit is the top of the first byte, and the last byte is filled with noughts. */
export function packBits(bits: Bits): number[] {
  return Array.from(bits.matchAll(/.{1,8}/g), ([byte]) => parseInt(byte.padEnd(8, '0'), 2));
}

export function unpackBits(bytes: readonly number[], count: number): Bits {
  return bytes
    .map((byte) => bitsOf(byte, 8))
    .join('')
    .slice(0, count);
}
