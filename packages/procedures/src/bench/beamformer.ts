import type { Bench } from '@beambench/formats';
import {
  type Bank,
  type Beamformer,
  beamformerOf,
  connectAdar1000,
  connectMiniCircuits,
  connectTextBoard,
  manualBank,
  shiftRegisterBank,
  voltageControlledBank,
} from '@beambench/instruments';
import { boardOf, type EntryOfParts } from './board.js';
import { attenuatorBridge } from './bridges.js';
import type { Wiring } from './connector.js';

export async function connectBeamformer(
  entry: NonNullable<Bench['beamformer']>,
  wiring: Wiring,
): Promise<Beamformer> {
  const board = boardOf(wiring.bench);
  if (entry.driver === 'text-board') return connectTextBoard(await wiring.open(entry), entry);
  if (entry.driver === 'adar1000') return connectAdar1000(await wiring.bridge(entry), entry, wiring);
  return beamformerOf(
    { ...board, settleMs: entry.settleMs },
    {
      phase: await connectShifters(entry, wiring),
      attenuation: await connectAttenuators(entry, board.channels, wiring),
    },
  );
}

async function connectShifters(entry: EntryOfParts, wiring: Wiring): Promise<Bank | undefined> {
  switch (entry.driver) {
    case 'shift-register':
      return shiftRegisterBank(await wiring.bridge(entry), entry.phase, entry.channels);
    case 'voltage-controlled':
      return voltageControlledBank(await wiring.bias(), entry.phase);
    case 'manual':
      return manualBank(wiring.prompt, entry.phase.stepDeg);
    case 'mini-circuits':
      return undefined;
  }
}

async function connectAttenuators(
  entry: EntryOfParts,
  channels: number,
  wiring: Wiring,
): Promise<Bank | undefined> {
  const { attenuation } = entry;
  if (attenuation?.part !== 'mini-circuits') {
    const where = attenuatorBridge(entry);
    return attenuation && where && shiftRegisterBank(await wiring.bridge(where), attenuation, channels);
  }
  const links = [];
  for (const { address } of attenuation.address)
    links.push(await wiring.open({ driver: attenuation.part, address, timeoutMs: attenuation.timeout }));
  return connectMiniCircuits(links, attenuation);
}
