import type { Bench } from '@beambench/formats';
import { type BiasSource, connectDac, connectSupply } from '@beambench/instruments';
import type { Wiring } from './connector.js';

export async function connectBias(entry: NonNullable<Bench['bias']>, wiring: Wiring): Promise<BiasSource> {
  const source =
    'rangeVolts' in entry
      ? await connectDac(await wiring.bridge(entry), entry)
      : await connectSupply(await wiring.open(entry), {
          ...entry,
          warn: wiring.warn,
          isSerial: /^serial:(?!.*[?&]gpib=)/i.test(entry.address),
        });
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
