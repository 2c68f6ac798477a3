import type { Beamformer, BiasSource, Positioner, Vna } from '@beambench/instruments';

export interface Instruments {
  beamformer: Beamformer;
  bias: BiasSource;
  vna: Vna;
  positioner: Positioner;
}

export type Role = keyof Instruments;

export const ROLE_NAMES: readonly Role[] = ['beamformer', 'bias', 'vna', 'positioner'];
