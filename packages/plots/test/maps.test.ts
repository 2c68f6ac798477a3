import { crc32, inflateSync } from 'node:zlib';
import { apertureFigure, mapFigure, renderSvg } from '@beambench/plots';
import { expect, it } from 'vitest';

const labels = { title: 'Map', xLabel: 'x', yLabel: 'y', valueLabel: 'Level <dB>' };

it('draws each sample where its axes say, with y upward and blanks clear', () => {
  const svg = renderSvg(
    mapFigure({ x: [0, 1, 10], y: [0, 1], values: [0, 5, NaN, 10, -99, 99] }, { ...labels, range: [0, 10] }),
  );
  const png = Buffer.from(/base64,([^"]+)/.exec(svg)[1], 'base64');
  const [width, height] = [png.readUInt32BE(16), png.readUInt32BE(20)];
  const pixels = inflateSync(png.subarray(png.indexOf('IDAT') + 4));
  const shades = (row) =>
    [0.02, 0.3, 0.9].map((part) => pixels[row * (width + 1) + 1 + Math.floor(part * width)]);
  expect(shades(height - 1)).toEqual([1, 128, 0]);
  expect(shades(0)).toEqual([255, 1, 255]);
  expect(svg).toContain('Level &lt;dB&gt;');

  let at = 8;
  for (let end; at < png.length; at = end + 4) {
    end = at + 8 + png.readUInt32BE(at);
    expect(png.readUInt32BE(end)).toBe(crc32(png.subarray(at + 4, end)));
  }
  expect(at).toBe(png.length);
});

it('draws each antenna in its place, and nothing between them', () => {
  const elements = { x: Float64Array.of(-1, 0, 1), y: Float64Array.of(1, 1, -1) };
  const figure = apertureFigure(elements, [0, 5, 10], labels);
  const png = Buffer.from(figure.option.graphic[0].style.image.split(',')[1], 'base64');
  const [side, pixels] = [png.readUInt32BE(16), inflateSync(png.subarray(png.indexOf('IDAT') + 4))];
  const shade = (x, y) =>
    pixels[Math.floor(((2 - y) * side) / 4) * (side + 1) + 1 + Math.floor(((2 + x) * side) / 4)];
  expect([shade(-1, 1), shade(0, 1), shade(1, -1), shade(1, 1)]).toEqual([1, 128, 255, 0]);
});
