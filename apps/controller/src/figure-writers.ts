import type * as Plots from '@beambench/plots';
import type { Writers } from './files.js';

/** SVG and PNG of one figure. The plotting library is loaded only if one is written. */
export function figureWriters<Result>(
  draw: (plots: typeof Plots, result: Result) => Plots.Figure,
): Writers<Result> {
  return {
    svg: async (result) => {
      const plots = await import('@beambench/plots');
      return plots.renderSvg(draw(plots, result));
    },
    png: async (result) => {
      const plots = await import('@beambench/plots');
      return plots.renderPng(draw(plots, result));
    },
  };
}
