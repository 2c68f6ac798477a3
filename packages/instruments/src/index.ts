export * from './beamformer/index.js';
export * from './bias/index.js';
export { InstrumentError, LinkError } from './errors.js';
export type { Instrument, Prompt } from './instrument.js';
export * from './link/index.js';
export * from './positioner/index.js';
export * from './vna/index.js';
export * from './bridge/index.js';
export { listSerialPorts, type SerialPortFound } from './ports.js';
