import { highest, isPlanar, lowest, magnitudes, type PhasedArray } from '@beambench/kernel';
import { layoutFigure } from '@beambench/plots';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { Chart } from '../parts/chart.js';

const [WIDTH, MARGIN] = [880, 30];
const [ANTENNA_Y, SHIFTER_Y] = [24, 96];

/** Which shifters drive which antennas. */
export function FeedDrawing({ array }: { array: PhasedArray }): VNode {
  // Every move of a slider brings a new array, but seldom a new feed.
  const shape = `${array.apertureWavelengths} ${array.feed.entries.map(({ channel }) => channel).join()}`;
  const layout = useMemo(
    () => (isPlanar(array) ? layoutFigure(array, 'Antennas by shifter') : undefined),
    [shape],
  );
  if (layout) return <Chart figure={layout} />;

  const { elements, channels, feed } = array;
  const [first, last] = [lowest(elements.x), highest(elements.x)];
  const at = (x: number): number =>
    MARGIN + (WIDTH - 2 * MARGIN) * (last > first ? (x - first) / (last - first) : 0.5);
  const size = Math.min(8, WIDTH / (3 * feed.elements));
  const strengths = magnitudes({
    re: Float64Array.from(feed.entries, ({ re }) => re),
    im: Float64Array.from(feed.entries, ({ im }) => im),
  });
  const strongest = highest(strengths);
  const caption = `${feed.elements} antennas behind ${feed.channels} phase shifters`;
  return (
    <figure>
      <svg viewBox={`0 0 ${WIDTH} 112`} role="img" aria-label={caption}>
        {feed.entries.map(({ element, channel }, i) => (
          <line
            x1={at(elements.x[element])}
            y1={ANTENNA_Y}
            x2={at(channels.x[channel])}
            y2={SHIFTER_Y}
            stroke="#555"
            opacity={strengths[i] / strongest}
          />
        ))}
        {Array.from(elements.x, (x) => (
          <path d={`M${at(x)} ${ANTENNA_Y}l${-size} -16h${2 * size}z`} fill="#0072b2" />
        ))}
        {Array.from(channels.x, (x) => (
          <circle cx={at(x)} cy={SHIFTER_Y} r={1.2 * size} fill="#e69f00" />
        ))}
      </svg>
      <figcaption>{caption}</figcaption>
    </figure>
  );
}
