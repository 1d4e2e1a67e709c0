import type { Program } from './program.js';

/** The convex-hull relaxation of a model within root bounds. Every node differs from it by column bounds alone. */
export interface Hull {
  /** Linear rows only, with the root's box and all the model's cones. Its objective lacks `offset`. */
  readonly program: Program;
  readonly offset: number;
}
