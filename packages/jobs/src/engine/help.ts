import type { Field } from './fields.js';
import type { Job } from './job.js';

/** All that is to be said of an input in one line: its own words, then what its definition implies. */
export function helpOf(
  { key, help, choices, byDefault, isRepeated, isArgument }: Field,
  { outputs }: Job,
): string {
  const extensions = Object.keys(outputs?.[key] ?? {}).map((extension) => `.${extension}`);
  const shown = [byDefault].flat().filter((value) => typeof value === 'string' || typeof value === 'number');
  const parts = [help, (choices ?? extensions).join(', '), isRepeated && !isArgument && 'may be repeated'];
  return parts.filter(Boolean).join('; ') + (shown.length > 0 ? ` (default: ${shown.join(',')})` : '');
}
