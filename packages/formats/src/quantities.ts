export {
  formatFrequency,
  parseAngleDeg,
  parseDurationMs,
  parseFrequencyHz,
  parseLengthM,
  parseNumber,
  parseWavelengths,
} from '@beambench/quantities';
