const BAR_WIDTH = 24;
/** A job shorter than this shows nothing; a log that is not a terminal gets a line only this often. */
const EVERY_MS = { terminal: 200, log: 5000 };
/** What has no end, such as tracking, has no bar. It shows at once, and a log gets it this often. */
const ENDLESS_LOG_MS = 1000;

export interface Progress {
  readonly show: (label: string, done: number, total: number, detail?: string) => void;
  readonly clear: () => void;
}

export function stderrProgress(): Progress {
  const { stderr } = process;
  let job: { label: string; startMs: number; shownMs: number } | undefined;

  function show(label: string, done: number, total: number, detail = ''): void {
    const nowMs = performance.now();
    const isEndless = total === Infinity;
    const logMs = isEndless ? ENDLESS_LOG_MS : EVERY_MS.log;
    if (job?.label !== label) job = { label, startMs: nowMs, shownMs: isEndless ? -Infinity : nowMs };
    if (nowMs - job.shownMs < (stderr.isTTY ? EVERY_MS.terminal : logMs)) return;
    job.shownMs = nowMs;

    const share = done / total;
    const left = share > 0 ? `${duration(((nowMs - job.startMs) * (1 - share)) / share)} left` : '';
    const status = [!isEndless && `${Math.floor(100 * share)} %`, left, detail].filter(Boolean).join(', ');
    const bar = '█'.repeat(Math.round(BAR_WIDTH * share)).padEnd(BAR_WIDTH, '░');
    const line = `${label} ${isEndless ? '' : `${bar} `}${status}`.slice(0, (stderr.columns || 80) - 1);
    stderr.write(stderr.isTTY ? `\r${line}\x1b[K` : `${label}: ${status}\n`);
  }

  function clear(): void {
    if (job && stderr.isTTY) stderr.write('\r\x1b[K');
    job = undefined;
  }
  return { show, clear };
}

function duration(ms: number): string {
  const seconds = ms / 1000;
  if (seconds < 120) return `${Math.ceil(seconds)} s`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;
}
