export { polarFigure, type PolarFigureOptions } from './polar-figure.js';
export { smithFigure, type SmithTrace } from './smith-figure.js';
