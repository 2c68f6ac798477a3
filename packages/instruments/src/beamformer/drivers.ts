// By the name that a BENCH file gives.
export { driver as adar1000 } from './adar1000/driver.js';
export { driver as manual } from './manual/driver.js';
export { driver as 'mini-circuits' } from './mini-circuits/driver.js';
export { driver as 'shift-register' } from './shift-register/driver.js';
export { driver as 'text-board' } from './text-board/driver.js';
export { driver as 'voltage-controlled' } from './voltage-controlled/driver.js';
