export { compareCuts, type CompareOptions, type Comparison } from './compare-cuts.js';
export { cutMetrics, type CutMetrics } from './cut-metrics.js';
