// For a door that keeps a bench of its own. It brings every driver with it, so it is apart from the engine.
export { benchChoice } from '../inputs/bench.js';
export { newRunFolder, onBench } from './on-bench.js';
export { isVirtualAntenna, startNamedBench } from './open-bench.js';
