import type { Beamformer, BiasSource, Positioner, Vna } from '@beambench/instruments';
import type { Where } from '@beambench/instruments/drivers';

export interface Instruments {
  beamformer: Beamformer;
  bias: BiasSource;
  vna: Vna;
  positioner: Positioner;
}

export type Role = keyof Instruments;

export const ROLE_NAMES: readonly Role[] = ['beamformer', 'bias', 'vna', 'positioner'];

export function nounOf(role: Role): string {
  return `the ${{ beamformer: 'beamformer', bias: 'bias source', vna: 'VNA', positioner: 'positioner' }[role]}`;
}

/** Begins every message about an instrument. */
export function nameOf(role: Role, { driver, address }: Where): string {
  return driver === 'bridge' ? `the bridge (at ${address})` : `${nounOf(role)} (${driver} at ${address})`;
}
