// For a job that brings a plan of its own. None of it is public.
export { withRun } from '../runs/run.js';
export { checkedReadings, type Plan, read, type Reading, type State, type Survey } from './plan.js';
export { runPlan } from './run-plan.js';
