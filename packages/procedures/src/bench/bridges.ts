import type { Bench } from '@beambench/formats';
import { type Bridge, type BridgePin, connectBridge, type Link } from '@beambench/instruments';
import { driverOf, type Where } from '@beambench/instruments/drivers';
import { placeOf } from './lock.js';
import type { Role } from './roles.js';

/** Every select and latch in the BENCH file. */
function pinsOf(bench: Bench): (BridgePin & { address: string })[] {
  return (['bias', 'beamformer', 'vna', 'positioner'] as const)
    .flatMap((role) => (bench[role] && driverOf<Role>(role, bench[role]).pins?.(bench[role])) ?? [])
    .flatMap(({ pins, ...shared }) => pins.map((pin) => ({ ...shared, pin })));
}

/** The sketch runs at one rate, so an address need not give it. */
function atBridgeRate(address: string): string {
  if (!/^serial:/i.test(address) || /[?&]baud=/.test(address)) return address;
  return `${address}${address.includes('?') ? '&' : '?'}baud=115200`;
}

type Open = (where: Where) => Promise<Link>;

async function openBridge(bench: Bench, where: Where, open: Open): Promise<Bridge> {
  const { address, timeoutMs, startupMs } = where;
  const all = pinsOf(bench);
  const [place, ...places] = await Promise.all([where, ...all].map((one) => placeOf(one.address)));
  const link = await open({ driver: 'bridge', address: atBridgeRate(address), timeoutMs });
  return connectBridge(link, { pins: all.filter((_, i) => places[i] === place), timeoutMs, startupMs });
}

export interface SharedBridges {
  readonly at: (role: Role, where: Where, open: Open) => Promise<Bridge>;
  /** Those that these roles opened, which have been closed. */
  readonly forget: (roles: readonly Role[]) => void;
}

/** Opens each bridge once, whichever roles are on it, and parks the pins of them all. */
export function sharedBridges(bench: Bench): SharedBridges {
  const bridges = new Map<string, { role: Role; bridge: Promise<Bridge> }>();
  return {
    at: async (role, where, open) => {
      const place = await placeOf(where.address);
      const opened = bridges.get(place) ?? { role, bridge: openBridge(bench, where, open) };
      bridges.set(place, opened);
      return opened.bridge;
    },
    forget: (roles) => {
      for (const [place, { role }] of bridges) if (roles.includes(role)) bridges.delete(place);
    },
  };
}
