import type * as Core from '@tensorflow/tfjs-core';

export type TensorFlow = typeof Core;

/** In a variable, since the package is an optional peer and may have no types to check. */
const NATIVE = '@tensorflow/tfjs-node';

let loading: Promise<TensorFlow> | undefined;

/** TensorFlow.js with gradients, on the native back end if that loads and on WASM otherwise. */
export function loadTensorFlow(): Promise<TensorFlow> {
  return (loading ??= load());
}

async function load(): Promise<TensorFlow> {
  const tf = await import('@tensorflow/tfjs-core');
  // Under Node, the core alone registers no gradients.
  await import('@tensorflow/tfjs-layers');
  if ((await hasNative()) && (await tf.setBackend('tensorflow'))) return tf;
  await import('@tensorflow/tfjs-backend-wasm');
  if (!(await tf.setBackend('wasm'))) throw new Error("TensorFlow.js's WASM back end did not start");
  return tf;
}

async function hasNative(): Promise<boolean> {
  // Its kernels call this function, which Node 23 removed.
  if (!('isNullOrUndefined' in (await import('node:util')))) return false;
  return import(NATIVE).then(
    () => true,
    () => false,
  );
}
