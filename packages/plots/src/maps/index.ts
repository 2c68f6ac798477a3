export { apertureFigure } from './aperture-figure.js';
export { layoutFigure } from './layout-figure.js';
export { type MapData, mapFigure, type MapFigureOptions } from './map-figure.js';
export { uvFigure } from './uv-figure.js';
