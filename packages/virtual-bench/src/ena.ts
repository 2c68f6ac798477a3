import { analyserCore, numberedTraces, type Reach, type Response } from './analysers/analyser.js';
import type { Device } from './device.js';
import { scpiDevice } from './scpi.js';

export type { Response };

/** An E5071B, but for the top frequency, which is `mostHz`. A value out of range is set to the nearest limit. */
export function virtualEna(response: Response, mostHz = 8.5e9, reach?: Reach): Device {
  const analyser = analyserCore(response, mostHz, reach);
  return scpiDevice({
    '*IDN?': () => 'Agilent Technologies,E5071B,VIRTUAL,beambench',
    ...analyser.commands('SENS1:BAND'),
    ...numberedTraces(analyser, 'TRIG:SING'),
    'SENS1:SWE:TIME?': analyser.sweepTime,
    'CALC1:DATA:SDAT?': () => analyser.data(),
  });
}
