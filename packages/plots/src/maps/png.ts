/** Small enough to need no compression, and so no library: this also runs in a page. */
const MOST_STORED_BYTES = 65535;

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

const bigEndian = (value: number): number[] => [24, 16, 8, 0].map((shift) => (value >>> shift) & 255);

function chunk(name: string, data: readonly number[]): number[] {
  const body = Array.from(name, (letter) => letter.charCodeAt(0)).concat(data);
  const crc = ~body.reduce((value, byte) => CRC_TABLE[(value ^ byte) & 255] ^ (value >>> 8), ~0);
  return bigEndian(data.length).concat(body, bigEndian(crc));
}

/** A zlib stream of stored blocks (RFC 1950 and 1951). */
function stored(bytes: readonly number[]): number[] {
  let stream = [0x78, 0x01];
  for (let start = 0; start < bytes.length; start += MOST_STORED_BYTES) {
    const block = bytes.slice(start, start + MOST_STORED_BYTES);
    const [low, high] = [block.length & 255, block.length >> 8];
    const isLast = start + block.length === bytes.length;
    stream = stream.concat([Number(isLast), low, high, low ^ 255, high ^ 255], block);
  }
  let [a, b] = [1, 0];
  for (const byte of bytes) b = (b + (a = (a + byte) % 65521)) % 65521;
  return stream.concat(bigEndian(b * 65536 + a));
}

/** Rows, from the top, of indices into a palette of [r, g, b]. The palette's first entry is transparent. */
export function pngDataUrl(
  rows: readonly (readonly number[])[],
  palette: readonly (readonly number[])[],
): string {
  const bytes = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a].concat(
    chunk('IHDR', [...bigEndian(rows[0].length), ...bigEndian(rows.length), 8, 3, 0, 0, 0]),
    chunk('PLTE', palette.flat()),
    chunk('tRNS', [0]),
    chunk('IDAT', stored(rows.flatMap((row) => [0, ...row]))),
    chunk('IEND', []),
  );
  return `data:image/png;base64,${btoa(bytes.map((byte) => String.fromCharCode(byte)).join(''))}`;
}
