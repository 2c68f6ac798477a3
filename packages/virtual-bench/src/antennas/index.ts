export { startVirtualAntenna, type VirtualAntenna, type VirtualAntennaOptions } from './antenna-bench.js';
export { type AntennaImperfections, buildSpecimen, type Specimen } from './specimen.js';
