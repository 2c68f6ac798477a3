import { setImmediate } from 'node:timers/promises';
import { type Complex, cx, magnitudes, sum } from '@beambench/kernel';
import type { Tensor } from '@tensorflow/tfjs-core';
import type { Observation } from './fit.js';
import type { TensorFlow } from './tensorflow.js';

const STEPS = 120;
const LEARNING_RATE = 0.08;
/** Enough to find the right valley; its floor is found later, from every reading. */
const READINGS_PER_CHANNEL = 50;

/**
 * Takes every start downhill at once, by Adam on TensorFlow.js's gradients. Only amplitudes count. At its best scale,
 * an observation's cost is Σa² − (Σ a·|F|)²/Σ|F|² for readings a and model F, so the scales need no variables.
 */
export async function descend(
  tf: TensorFlow,
  observations: readonly Observation[],
  starts: readonly (readonly Complex[])[],
  signal?: AbortSignal,
): Promise<Complex[][]> {
  const rows = rowsOf(observations);
  const fixed = tf.tidy(() => ({
    toReal: tf.tensor2d(rows.map(({ terms }) => terms.flatMap(({ re, im }) => [re, -im]))),
    toImaginary: tf.tensor2d(rows.map(({ terms }) => terms.flatMap(({ re, im }) => [im, re]))),
    members: tf.tensor2d(observations.map((_, index) => rows.map((row) => Number(row.index === index)))),
    readings: tf.tensor2d(
      observations.map((_, index) => rows.map((row) => (row.index === index ? row.size : 0))),
    ),
  }));
  const gains = tf.tidy(() =>
    tf.variable(tf.transpose(tf.tensor2d(starts.map((start) => start.flatMap(({ re, im }) => [re, im]))))),
  );
  const explained = (): Tensor => {
    const power = tf.add(
      tf.square(tf.matMul(fixed.toReal, gains)),
      tf.square(tf.matMul(fixed.toImaginary, gains)),
    );
    const overlap = tf.matMul(fixed.readings, tf.sqrt(tf.add(power, 1e-12)));
    return tf.div(tf.square(overlap), tf.matMul(fixed.members, power));
  };

  const adam = tf.train.adam(LEARNING_RATE);
  try {
    for (let step = 0; step < STEPS; step++) {
      adam.minimize(() => tf.neg(tf.sum(explained())), false, [gains]);
      await setImmediate(undefined, { signal });
    }
    const values = await gains.data();
    const at = (row: number, start: number): number => values[row * starts.length + start];
    return starts.map((start, s) => start.map((_, n) => cx.of(at(2 * n, s), at(2 * n + 1, s))));
  } finally {
    adam.dispose();
    tf.dispose([gains, fixed]);
  }
}

interface Row {
  /** Of its observation. */
  readonly index: number;
  readonly size: number;
  readonly terms: readonly Complex[];
}

/** An even share of each observation's readings, with terms near 1, as single precision needs. */
function rowsOf(observations: readonly Observation[]): Row[] {
  const total = sum(observations.map(({ terms }) => terms[0].re.length));
  const stride = Math.ceil(total / (READINGS_PER_CHANNEL * observations[0].terms.length));
  return observations.flatMap(({ terms, readings }, index) => {
    const sizes = readings instanceof Float64Array ? readings : magnitudes(readings);
    const unit = sizes.length / sum(terms.map((term) => sum(magnitudes(term))));
    return Array.from({ length: Math.ceil(sizes.length / stride) }, (_, k) => ({
      index,
      size: sizes[k * stride],
      terms: terms.map((term) => cx.scale(cx.at(term, k * stride), unit)),
    }));
  });
}
