export { type Network, traceOf } from './network.js';
