import type { BiasSource } from '@beambench/instruments';
import { driverOf, type Wiring } from '@beambench/instruments/drivers';
import type { Entries } from '@beambench/instruments/keys';

export async function connectBias(entry: Entries['bias'], wiring: Wiring): Promise<BiasSource> {
  const source = await driverOf('bias', entry).connect(entry, wiring);
  source.channels.forEach(({ name, minVolts, maxVolts }, i) => {
    const volts = source.found[i];
    if (typeof volts === 'number' && (volts < minVolts || volts > maxVolts)) {
      wiring.warn(
        `bias channel "${name}" was found at ${volts} V, outside its limits of ${minVolts} V to ${maxVolts} V`,
      );
    }
  });
  return source;
}
