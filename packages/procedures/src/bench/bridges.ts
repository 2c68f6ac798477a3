import type { Bench } from '@beambench/formats';
import { type Bridge, type BridgePin, connectBridge, type Link } from '@beambench/instruments';
import type { Where } from './connector.js';
import { placeOf } from './lock.js';

type BridgeWhere = Where & { readonly startupMs?: number };
type Entry = NonNullable<Bench['beamformer']>;

/** Shift-register attenuators are on the beamformer's own bridge, unless they name another. */
export function attenuatorBridge(entry: Entry): (BridgeWhere & { latches: readonly number[] }) | undefined {
  if (!('attenuation' in entry && entry.attenuation && 'latches' in entry.attenuation)) return undefined;
  const own = 'address' in entry ? entry : undefined;
  const {
    part,
    latches,
    address = own?.address ?? '',
    timeout = own?.timeoutMs,
    startup = own?.startupMs,
  } = entry.attenuation;
  return { driver: part, latches, address, timeoutMs: timeout, startupMs: startup };
}

/** Every select and latch in the BENCH file. */
function pinsOf({ beamformer, bias }: Bench): (BridgePin & { address: string })[] {
  const pins: (BridgePin & { address: string })[] = [];
  function add({ address }: Where, numbers: Iterable<number>, idle: BridgePin['idle'], use: string): void {
    for (const pin of numbers) pins.push({ address, pin, idle, use });
  }
  if (bias?.driver === 'ad5504' || bias?.driver === 'ad5676')
    add(bias, new Set(bias.channels.map(({ chip }) => chip)), 'high', 'a bias DAC');
  if (beamformer?.driver === 'adar1000') add(beamformer, beamformer.selects, 'high', 'an ADAR1000');
  if (beamformer?.driver === 'shift-register')
    add(beamformer, beamformer.phase.latches, 'low', 'a phase shifter');
  const attenuators = beamformer && attenuatorBridge(beamformer);
  if (attenuators) add(attenuators, attenuators.latches, 'low', 'an attenuator');
  return pins;
}

/** The sketch runs at one rate, so an address need not give it. */
function atBridgeRate(address: string): string {
  if (!/^serial:/i.test(address) || /[?&]baud=/.test(address)) return address;
  return `${address}${address.includes('?') ? '&' : '?'}baud=115200`;
}

type Open = (where: Where) => Promise<Link>;

async function openBridge(bench: Bench, where: BridgeWhere, open: Open): Promise<Bridge> {
  const { address, timeoutMs, startupMs } = where;
  const all = pinsOf(bench);
  const [place, ...places] = await Promise.all([where, ...all].map((one) => placeOf(one.address)));
  const link = await open({ driver: 'bridge', address: atBridgeRate(address), timeoutMs });
  return connectBridge(link, { pins: all.filter((_, i) => places[i] === place), timeoutMs, startupMs });
}

/** Opens each bridge once, whichever roles are on it, and parks the pins of them all. */
export function sharedBridges(bench: Bench): (where: BridgeWhere, open: Open) => Promise<Bridge> {
  const bridges = new Map<string, Promise<Bridge>>();
  return async (where, open) => {
    const place = await placeOf(where.address);
    const bridge = bridges.get(place) ?? openBridge(bench, where, open);
    bridges.set(place, bridge);
    return bridge;
  };
}
