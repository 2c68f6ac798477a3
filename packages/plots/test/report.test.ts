import { cutFigure, renderPng, renderReport } from '@beambench/plots';
import { expect, it } from 'vitest';

const figure = (name) =>
  cutFigure(
    [
      { name, anglesDeg: [-10, 0, 10], levelsDb: [-20, 0, -300] },
      { name: 'Other', anglesDeg: [0], levelsDb: [0] },
    ],
    { title: name, levelLabel: 'Level (dB)' },
  );

it("keeps users' text as text, wherever it appears", () => {
  const text = '"><script>alert(1)</script>';
  const html = renderReport({
    title: text,
    sections: [{ heading: text, blocks: [text, { heading: [text], rows: [[text]] }, figure(text)] }],
  });
  expect(html).not.toContain('<script');
  expect(html).toContain('Level (dB)');
  expect(html).not.toMatch(/(src|href)=|NaN/);
});

it('draws a PNG at twice the size', async () => {
  const png = Buffer.from(await renderPng(figure('Cut')));
  expect([png.toString('latin1', 1, 4), png.readUInt32BE(16), png.readUInt32BE(20)]).toEqual([
    'PNG',
    1760,
    840,
  ]);
});
