import { linearParts, quadraticObjective } from './origins.js';
import type { Problem } from './problem.js';
import type { Progress } from './result.js';

/**
 * What bounds the nodes. `gpu` is WGSL on any WebGPU adapter, `cpu` the same iteration in WebAssembly SIMD, and `exact`
 * simplex alone. `auto` picks what is fastest, and never a software adapter.
 */
export type Device = 'auto' | 'gpu' | 'cpu' | 'exact';

export type ExactEngineName = 'glpk' | 'highs';

/** Parts of the solver that can be switched off, to measure what each earns. Answers stay the same. */
export type Feature =
  | 'firstOrder'
  | 'propagation'
  | 'batching'
  | 'learning'
  | 'cuts'
  | 'tableau'
  | 'presolve'
  | 'parts'
  | 'probing'
  | 'restarts'
  | 'strongBranching'
  | 'rounding'
  | 'pinning'
  | 'patching'
  | 'jumping'
  | 'diving'
  | 'resources'
  | 'neighbourhoods'
  | 'perspective';

export const FEATURES: readonly Feature[] = [
  'firstOrder',
  'propagation',
  'batching',
  'learning',
  'cuts',
  'tableau',
  'presolve',
  'parts',
  'probing',
  'restarts',
  'strongBranching',
  'rounding',
  'pinning',
  'patching',
  'jumping',
  'diving',
  'resources',
  'neighbourhoods',
  'perspective',
];

export interface SolveOptions {
  /** Default `auto`. */
  device?: Device;
  /** Default `glpk`; `highs` needs the package of that name. */
  exact?: ExactEngineName;
  /** The WebGPU adapter, by a part of its name or by its number in the list that `devices` gives. */
  adapter?: string | number;
  /** `optimal` means `|objective − bound| ≤ max(absoluteGap, gap·|objective|)`. Default 1e-4. */
  gap?: number;
  /** Default 1e-6, times the objective's largest coefficient where that is below 1. */
  absoluteGap?: number;
  /** By how much a point may miss a row or bound, times the row's largest coefficient if below 1. Default 1e-6. */
  feasibilityTolerance?: number;
  /** Seconds for each model. */
  timeLimit?: number;
  nodeLimit?: number;
  /** Megabytes of open nodes at which the search turns depth-first. Default 256. */
  nodeMemory?: number;
  /** A starting solution by variable name. It may be partial, and is ignored if it leads to no feasible point. */
  start?: Readonly<Record<string, number>>;
  /** For an infeasible model, name a minimal conflict. */
  explain?: boolean;
  /** Report duals and reduced costs with the chosen terms and integers fixed. */
  duals?: boolean;
  /** Report up to this many best solutions that differ in their terms. */
  solutions?: number;
  disable?: readonly Feature[];
  /** Stops the solve, which then returns its best point and a valid bound. */
  signal?: AbortSignal;
  /** Called for each better solution, several times a second in between, and at the end. */
  onProgress?: (progress: Progress) => void;
}

export const DEFAULT_GAP: number = 1e-4;

/** A gap this small counts as closed whatever the objective's value, if its coefficients are of size 1 or more. */
export const ABSOLUTE_GAP: number = 1e-6;

/** The `absoluteGap` of a problem that was given none. */
export function defaultAbsoluteGap(problem: Problem): number {
  const larger = (most: number, cost: number): number => Math.max(most, Math.abs(cost));
  const linear = linearParts(problem).cost.reduce(larger, 0);
  const largest = quadraticObjective(problem)?.values.reduce(larger, linear) ?? linear;
  return ABSOLUTE_GAP * Math.min(1, largest || 1);
}

/** The `gap` of a result. Near 0 the divisor is held where the default gap meets the absolute one. */
export function relativeGap(objective: number, bound: number): number {
  return Math.abs(objective - bound) / Math.max(Math.abs(objective), ABSOLUTE_GAP / DEFAULT_GAP);
}
