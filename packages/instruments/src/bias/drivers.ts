// By the name that a BENCH file gives.
export { driver as ad5504, driver as ad5676, driver as mcp4728 } from './dac/driver.js';
export {
  driver as 'keithley-2400',
  driver as 'keysight-e3631a',
  driver as 'rigol-dp832',
} from './supply/driver.js';
