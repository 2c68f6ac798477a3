import { chartIn } from './engine.js';
import type { Figure } from './figure.js';

export interface Drawing {
  /** Shows a figure of the same size in its place. */
  readonly update: (figure: Figure) => void;
  readonly dispose: () => void;
}

/** Draws into an element of a web page. */
export function drawFigure(holder: object, { width, height, option }: Figure): Drawing {
  const chart = chartIn(holder, { width, height });
  chart.setOption(option);
  return {
    update: (figure) => {
      chart.setOption(figure.option, { replaceMerge: ['series'] });
    },
    dispose: () => {
      chart.dispose();
    },
  };
}
