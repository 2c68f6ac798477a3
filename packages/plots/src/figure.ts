/** A drawing, as an ECharts option object, so that a report and a live page can show the same one. */
export interface Figure {
  /** Also what a screen reader says. */
  readonly title: string;
  readonly width: number;
  readonly height: number;
  readonly option: Record<string, unknown>;
}

/** Okabe and Ito's colours, which stay distinct under the common kinds of colour blindness. */
export const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000'];
export const INK = '#222';
export const FONT = 'DejaVu Sans, Verdana, sans-serif';

/** Over a wide range of angles, people look for 45° and 90°, not for 50° and 100°. */
function angleInterval({ min = 0, max = 0 }: { min?: number; max?: number }): number | undefined {
  if (max - min < 90) return undefined;
  return [15, 30, 45, 90].find((step) => min % step === 0 && (max - min) / step <= 12);
}

export function valueAxis(name: string, nameGap: number, settings: object = {}): object {
  return {
    type: 'value',
    interval: name.endsWith('(°)') ? angleInterval(settings) : undefined,
    name,
    nameGap,
    nameLocation: 'middle',
    nameTextStyle: { color: INK, fontSize: 13 },
    axisLine: { show: true, onZero: false, lineStyle: { color: '#888' } },
    axisLabel: { color: INK },
    splitLine: { lineStyle: { color: '#e6e6e6' } },
    ...settings,
  };
}

/** Shown only if there is more than one entry. */
export function legend(entries: readonly { name: string; hasMarks?: boolean }[]): object {
  return {
    show: entries.length > 1,
    top: 38,
    left: 64,
    // Text is measured without the font, and comes out wider than was allowed for.
    itemGap: 32,
    itemHeight: 8,
    textStyle: { color: INK, width: 320, overflow: 'truncate' },
    data: entries.map(({ name, hasMarks }) => ({ name, itemStyle: { opacity: hasMarks ? 1 : 0 } })),
  };
}

/** The frame that every figure shares. */
export function framed(title: string, option: object): Figure {
  const width = 880;
  return {
    title,
    width,
    height: 420,
    option: {
      animation: false,
      backgroundColor: '#fff',
      color: COLOURS,
      textStyle: { fontFamily: FONT },
      title: {
        text: title,
        left: 64,
        top: 10,
        textStyle: { color: INK, fontSize: 15, width: width - 90, overflow: 'truncate' },
      },
      grid: { left: 68, right: 28, top: 68, bottom: 52 },
      ...option,
    },
  };
}
