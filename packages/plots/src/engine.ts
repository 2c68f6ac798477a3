// ECharts, with only the parts that our figures use.
import { BarChart, CustomChart, HeatmapChart, LineChart, ScatterChart } from 'echarts/charts';
import {
  GraphicComponent,
  GridComponent,
  LegendPlainComponent,
  PolarComponent,
  TitleComponent,
  VisualMapContinuousComponent,
} from 'echarts/components';
import { init, use } from 'echarts/core';
import { SVGRenderer } from 'echarts/renderers';

use([BarChart, CustomChart, HeatmapChart, LineChart, ScatterChart, SVGRenderer]);
use([
  GraphicComponent,
  GridComponent,
  LegendPlainComponent,
  PolarComponent,
  TitleComponent,
  VisualMapContinuousComponent,
]);

export function chartIn(
  holder: unknown,
  options: { width: number; height: number; ssr?: boolean },
): ReturnType<typeof init> {
  return init(holder as Parameters<typeof init>[0], null, { renderer: 'svg', ...options });
}
