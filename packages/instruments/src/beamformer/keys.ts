import { z } from 'zod';
import { keys as adar1000 } from './adar1000/keys.js';
import { keys as manual } from './manual/keys.js';
import { keys as miniCircuits } from './mini-circuits/keys.js';
import { keys as shiftRegister } from './shift-register/keys.js';
import { keys as textBoard } from './text-board/keys.js';
import { keys as voltageControlled } from './voltage-controlled/keys.js';

export const beamformer = z.discriminatedUnion('driver', [
  textBoard,
  adar1000,
  shiftRegister,
  voltageControlled,
  manual,
  miniCircuits,
]);
