/** `pattern-once.ts ELEMENTS ROWS`: one cold pattern in ROWS × 1000 directions, and the whole process's peak memory. */
import { arrayFactor } from '@beambench/kernel';
import { hemisphere, type PatternJob, relativeError, scattered } from './pattern-jobs.js';

const [elements, rows] = process.argv.slice(2).map(Number);
const job: PatternJob = [...scattered(elements), hemisphere(rows, 1000)];
const startMs = performance.now();
const field = arrayFactor(...job);
const ms = performance.now() - startMs;
const megabytes = process.resourceUsage().maxRSS / 1024;
console.log(JSON.stringify({ ms, megabytes, error: relativeError(job, field, 5 * rows + 1) }));
