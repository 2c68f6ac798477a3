export { cutFigure, type CutFigureOptions, type Trace } from './cut-figure.js';
export { type Drawing, drawFigure } from './draw.js';
export type { Figure } from './figure.js';
export { histogramFigure } from './histogram-figure.js';
export { renderPng, renderSvg } from './render.js';
export { type Block, renderReport, type Report, type TextTable } from './report.js';
export { lineFigure, type LineFigureOptions, type Series } from './line-figure.js';
export * from './maps/index.js';
export * from './polar/index.js';
