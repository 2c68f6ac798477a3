import type { Bench } from '@beambench/formats';
import { InputError } from '@beambench/kernel';
import {
  type Device,
  standInAnalyser,
  virtualAd5504,
  virtualAd5676,
  virtualAdar1000s,
  virtualBridge,
  type VirtualChip,
  virtualDp832,
  virtualE3631a,
  virtualKeithley2400,
  virtualMcp4728,
  virtualMiniCircuits,
} from '@beambench/virtual-bench';

interface Where {
  readonly driver: string;
  readonly address: string;
}

const STAND_INS: Partial<Record<string, (bench: Bench, where: Where) => Device | undefined>> = {
  'rigol-dp832': () => virtualDp832().device,
  'keysight-e3631a': () => virtualE3631a().device,
  'keithley-2400': () => virtualKeithley2400().device,
  'text-board': () => (connection) => connection.on('data', () => connection.write('stand-in\r\n')),
  // A Mega has every pin that an Uno has to spare.
  bridge: (bench, where) => virtualBridge(chipsOn(bench, where), 'mega').device,
  'mini-circuits': ({ beamformer }) => {
    const units = beamformer && 'attenuation' in beamformer ? beamformer.attenuation : undefined;
    return units && 'model' in units ? virtualMiniCircuits(units.model, units.stepDb).device : undefined;
  },
};

/** A virtual counterpart of the instrument at one address, as after power-on. */
export function standInFor(where: Where, bench: Bench): Device {
  const device = STAND_INS[where.driver]?.(bench, where) ?? standInAnalyser(where);
  if (!device) throw new InputError(`a dry run has no stand-in for ${where.driver}`);
  return device;
}

/** Only those that are read back need be there. */
function chipsOn({ beamformer, bias }: Bench, bridge: Where): VirtualChip[] {
  const isHere = ({ address }: Where): boolean => address.split('?')[0] === bridge.address.split('?')[0];
  const chips: VirtualChip[] = [];
  if (beamformer?.driver === 'adar1000' && isHere(beamformer))
    chips.push(...beamformer.selects.map((select) => virtualAdar1000s(select)));
  if (bias && 'rangeVolts' in bias && isHere(bias)) {
    const dac = { ad5504: virtualAd5504, ad5676: virtualAd5676, mcp4728: virtualMcp4728 }[bias.driver];
    for (const chip of new Set(bias.channels.map((channel) => channel.chip)))
      chips.push(dac({ select: chip, i2cAddress: chip, rangeVolts: bias.rangeVolts }));
  }
  return chips;
}

/** A lab's own board has no counterpart that knows its replies, so none is expected. The bytes sent are the same. */
export function trusting(bench: Bench): Bench {
  if (bench.beamformer?.driver !== 'text-board') return bench;
  return { ...bench, beamformer: { ...bench.beamformer, reply: null, echo: false, startupMs: 0 } };
}
