import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { isActive, type Job } from '../api.js';

/** No table is turned sooner. So a double click cannot answer the next prompt too, and record a wrong angle. */
const LEAST_ANSWER_MS = 700;

/** What a job asks of the person at the bench. It stays between prompts, so that the button keeps the focus. */
export function Prompt({ job, onContinue }: { job: Job | null; onContinue: () => void }): VNode | null {
  const prompt = job?.prompt;
  const [canAnswer, setCanAnswer] = useState(false);
  const hasAsked = useRef(false);
  hasAsked.current ||= prompt !== undefined;
  useLayoutEffect(() => {
    setCanAnswer(false);
    const timer = setTimeout(setCanAnswer, LEAST_ANSWER_MS, prompt !== undefined);
    return () => {
      clearTimeout(timer);
    };
  }, [prompt, job?.progress?.done]);
  if (!hasAsked.current || !isActive(job)) return null;
  return (
    <p class="prompt">
      <button
        aria-disabled={!canAnswer}
        onClick={({ detail: clicks }) => {
          if (canAnswer && clicks < 2) onContinue();
        }}
      >
        Continue
      </button>
      <strong role="alert">{prompt ?? 'Reading: leave the table still'}</strong>
    </p>
  );
}
