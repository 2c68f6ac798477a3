// By the name that a BENCH file gives.
export { driver as nanovna } from './nanovna/driver.js';
export { driver as litevna, driver as 'nanovna-v2' } from './nanovna-v2/driver.js';
export {
  driver as 'copper-mountain',
  driver as 'keysight-ena',
  driver as 'keysight-pna',
  driver as librevna,
  driver as 'rohde-schwarz',
} from './scpi/driver.js';
