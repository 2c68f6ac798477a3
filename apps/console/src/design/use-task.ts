import { useEffect, useLayoutEffect, useMemo, useState } from 'preact/hooks';
import type { TASKS } from './simulation.js';

const LATE_MS = 300;

type Tasks = typeof TASKS;

interface Answer<Value> {
  /** The last good one, which an error leaves in place. */
  readonly value?: Value;
  readonly error?: string;
  /** Whether the answer is to the present input. */
  readonly isFresh: boolean;
  /** Whether it has been out of date for long enough to be read. */
  readonly isLate: boolean;
}

/** Runs a task in a worker of its own whenever its input changes. Inputs that go stale while it is busy are skipped. */
export function useTask<Name extends keyof Tasks>(
  task: Name,
  input: Parameters<Tasks[Name]>[0],
): Answer<ReturnType<Tasks[Name]>> {
  type Reply = Omit<Answer<ReturnType<Tasks[Name]>>, 'isFresh' | 'isLate'>;
  const key = JSON.stringify(input);
  const worker = useMemo(() => new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' }), []);
  const [answer, setAnswer] = useState<Reply & { key?: string }>({});
  const queue = useMemo<{ running?: string; wanted: string }>(() => ({ wanted: key }), []);

  function run(): void {
    queue.running = queue.wanted;
    worker.postMessage({ task, input: JSON.parse(queue.wanted) as unknown });
  }

  useLayoutEffect(() => {
    queue.wanted = key;
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      const answered = queue.running;
      if (answered === queue.wanted) queue.running = undefined;
      else run();
      setAnswer(({ value }) => ({ value, ...data, key: answered }));
    };
    worker.onerror = ({ message }) => {
      setAnswer({ error: `The simulation could not start in this browser: ${message}` });
    };
    if (queue.running === undefined) run();
  }, [key]);
  useEffect(
    () => () => {
      worker.terminate();
    },
    [],
  );

  const isFresh = answer.key === key;
  const [lateAnswer, setLateAnswer] = useState<object>();
  useEffect(() => {
    const timer = isFresh ? undefined : setTimeout(setLateAnswer, LATE_MS, answer);
    return () => {
      clearTimeout(timer);
    };
  }, [isFresh, answer]);

  return { ...answer, isFresh, isLate: !isFresh && lateAnswer === answer };
}
