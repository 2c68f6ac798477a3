import { TASKS } from './simulation.js';

addEventListener('message', ({ data }: MessageEvent<{ task: keyof typeof TASKS; input: never }>) => {
  try {
    postMessage({ value: TASKS[data.task](data.input) });
  } catch (error) {
    postMessage({ error: (error as Error).message });
  }
});
