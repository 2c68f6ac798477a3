export { correctForward, correctReflection, correctTwoPort } from './correct.js';
export { type ErrorTerms, type ForwardSweep, isSameSweep, termsAt } from './error-terms.js';
export { solveOnePath, solveOnePort, type Standard } from './solve.js';
