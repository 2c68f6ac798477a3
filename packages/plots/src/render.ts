import { createRequire } from 'node:module';
import { chartIn } from './engine.js';
import type { Figure } from './figure.js';

export function renderSvg({ width, height, option }: Figure): string {
  const chart = chartIn(null, { ssr: true, width, height });
  try {
    chart.setOption(option);
    return chart.renderToSVGString();
  } finally {
    chart.dispose();
  }
}

/** At twice the figure's size. The font comes with the package, because a lab computer may have none. */
export async function renderPng(figure: Figure): Promise<Uint8Array> {
  const { Resvg } = await import('@resvg/resvg-js');
  const { resolve } = createRequire(import.meta.url);
  const fontFiles = ['DejaVuSans', 'DejaVuSans-Bold'].map((name) =>
    resolve(`dejavu-fonts-ttf/ttf/${name}.ttf`),
  );
  const font = { fontFiles, loadSystemFonts: false, defaultFontFamily: 'DejaVu Sans' };
  return new Resvg(renderSvg(figure), { font, fitTo: { mode: 'zoom', value: 2 } }).render().asPng();
}
