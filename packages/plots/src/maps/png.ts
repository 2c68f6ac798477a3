// Indexed PNG with no compression. It needs no library, and is quick enough to follow a slider in a page.

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
const MOST_STORED_BYTES = 65535;
const ADLER = { modulus: 65521, safeRun: 2048 };
const BASE64 = new TextEncoder().encode('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/');

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

export interface Picture {
  readonly width: number;
  /** Indices into the palette, row by row from the top. */
  readonly pixels: Uint8Array;
  /** Red, green and blue for each entry. The first is transparent. */
  readonly palette: Uint8Array;
}

export function pngDataUrl({ width, pixels, palette }: Picture): string {
  const height = pixels.length / width;
  // Each row begins with its filter, 0 for none.
  const rows = new Uint8Array((width + 1) * height);
  for (let row = 0; row < height; row++)
    rows.set(pixels.subarray(row * width, (row + 1) * width), row * (width + 1) + 1);
  const bytes = joined([
    SIGNATURE,
    ...chunk('IHDR', [bigEndian(width), bigEndian(height), [8, 3, 0, 0, 0]]),
    ...chunk('PLTE', [palette]),
    ...chunk('tRNS', [[0]]),
    ...chunk('IDAT', stored(rows)),
    ...chunk('IEND', []),
  ]);
  return `data:image/png;base64,${base64(bytes)}`;
}

type Parts = ArrayLike<number>[];

const bigEndian = (value: number): number[] => [24, 16, 8, 0].map((shift) => (value >>> shift) & 255);

function joined(parts: Parts): Uint8Array {
  const bytes = new Uint8Array(parts.reduce((total, { length }) => total + length, 0));
  let end = 0;
  for (const part of parts) {
    bytes.set(part, end);
    end += part.length;
  }
  return bytes;
}

function chunk(name: string, data: Parts): Parts {
  const body = joined([new TextEncoder().encode(name), ...data]);
  let crc = ~0;
  for (let i = 0, { length } = body; i < length; i++) crc = CRC_TABLE[(crc ^ body[i]) & 255] ^ (crc >>> 8);
  return [bigEndian(body.length - name.length), body, bigEndian(~crc)];
}

/** A zlib stream of stored blocks (RFC 1950 and 1951). */
function stored(bytes: Uint8Array): Parts {
  const stream: Parts = [[0x78, 0x01]];
  for (let start = 0; start < bytes.length; start += MOST_STORED_BYTES) {
    const block = bytes.subarray(start, start + MOST_STORED_BYTES);
    const [low, high] = [block.length & 255, block.length >> 8];
    const isLast = start + block.length === bytes.length;
    stream.push([Number(isLast), low, high, low ^ 255, high ^ 255], block);
  }
  return [...stream, bigEndian(adler32(bytes))];
}

function adler32(bytes: Uint8Array): number {
  let a = 1;
  let b = 0;
  for (let start = 0; start < bytes.length; start += ADLER.safeRun) {
    const end = Math.min(bytes.length, start + ADLER.safeRun);
    for (let i = start; i < end; i++) b += a += bytes[i];
    a %= ADLER.modulus;
    b %= ADLER.modulus;
  }
  return (b << 16) | a;
}

/** `btoa` would need the bytes as a string, which takes longer to build than all of this. */
function base64(bytes: Uint8Array): string {
  const padding = (3 - (bytes.length % 3)) % 3;
  const whole = joined([bytes, new Uint8Array(padding)]);
  const letters = new Uint8Array((4 * whole.length) / 3);
  for (let i = 0, at = 0; i < whole.length; i += 3, at += 4) {
    const bits = (whole[i] << 16) | (whole[i + 1] << 8) | whole[i + 2];
    letters[at] = BASE64[bits >> 18];
    letters[at + 1] = BASE64[(bits >> 12) & 63];
    letters[at + 2] = BASE64[(bits >> 6) & 63];
    letters[at + 3] = BASE64[bits & 63];
  }
  return new TextDecoder().decode(letters.subarray(0, letters.length - padding)) + '='.repeat(padding);
}
