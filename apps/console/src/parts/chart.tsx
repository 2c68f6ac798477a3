import { drawFigure, type Drawing, type Figure } from '@beambench/plots';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';

export function Chart({ figure }: { figure: Figure }): VNode {
  const holder = useRef<HTMLDivElement>(null);
  const drawing = useRef<Drawing>(undefined);
  useLayoutEffect(() => {
    if (drawing.current) drawing.current.update(figure);
    else if (holder.current) {
      drawing.current = drawFigure(holder.current, figure);
      // So that it shrinks with the window.
      holder.current.querySelector('svg')?.setAttribute('viewBox', `0 0 ${figure.width} ${figure.height}`);
    }
  }, [figure]);
  useLayoutEffect(() => () => drawing.current?.dispose(), []);
  return (
    <div
      class="chart"
      style={{ flexBasis: `${0.8 * figure.width}px`, maxWidth: `${figure.width}px` }}
      ref={holder}
      role="img"
      aria-label={figure.title}
    />
  );
}
