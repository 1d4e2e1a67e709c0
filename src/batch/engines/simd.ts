import type { Engine } from '../../relax/engine.js';

let simd: Promise<Engine> | undefined;

/** This thread's SIMD engine. */
export function simdEngine(): Promise<Engine> {
  return (simd ??= import('../../cpu/engine.js').then(({ createSimdEngine }) => createSimdEngine()));
}
