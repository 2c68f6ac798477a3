// The bridge's frames, as docs/bridge.md lays them out.

export const END = 0xc0;
const [ESC, ESC_END, ESC_ESC] = [0xdb, 0xdc, 0xdd];
const HEADER_BYTES = 6;
const CRC_BYTES = 2;

export interface Packet {
  readonly sequence: number;
  readonly bootId: number;
  /** A command, or from 80h a status. */
  readonly code: number;
  readonly payload: readonly number[];
}

/** CRC-16/CCITT-FALSE. It is 0 over bytes that end in their own CRC. */
function crc16(bytes: readonly number[]): number {
  let crc = 0xffff;
  for (const byte of bytes) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
  }
  return crc;
}

export function bigEndian(word: number): [number, number] {
  return [word >> 8, word & 0xff];
}

export function wordAt(bytes: readonly number[], at: number): number {
  return (bytes[at] << 8) | bytes[at + 1];
}

export function encode({ sequence, bootId, code, payload }: Packet): Uint8Array {
  const body = [payload.length, ...bigEndian(sequence), ...bigEndian(bootId), code, ...payload];
  const escaped = [...body, ...bigEndian(crc16(body))].flatMap((byte) =>
    byte === END || byte === ESC ? [ESC, byte === END ? ESC_END : ESC_ESC] : byte,
  );
  return Uint8Array.of(END, ...escaped, END);
}

/** The whole, undamaged packets among these bytes. */
export function decode(received: Uint8Array): Packet[] {
  const packets: Packet[] = [];
  let bytes: number[] = [];
  received.forEach((byte, i) => {
    if (byte === ESC) return;
    if (byte !== END) {
      const isEscaped = received[i - 1] === ESC;
      bytes.push(isEscaped && byte === ESC_END ? END : isEscaped && byte === ESC_ESC ? ESC : byte);
      return;
    }
    if (bytes.length === HEADER_BYTES + bytes[0] + CRC_BYTES && crc16(bytes) === 0) {
      const payload = bytes.slice(HEADER_BYTES, -CRC_BYTES);
      packets.push({ sequence: wordAt(bytes, 1), bootId: wordAt(bytes, 3), code: bytes[5], payload });
    }
    bytes = [];
  });
  return packets;
}
