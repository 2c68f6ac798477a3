import type { FoundVolts } from '@beambench/instruments';
import { fixed } from '../report/words.js';

export function voltsText(volts: FoundVolts): string {
  return typeof volts === 'number' ? fixed(volts, 3, ' V') : volts;
}
