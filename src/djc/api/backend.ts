import { HullboundError } from '../errors.js';
import type { SolveOptions } from '../options.js';
import type { Problem } from '../problem.js';
import type { Result } from '../result.js';

/** How `model.writeTask` writes a file. */
export interface WriteTaskOptions {
  /** By default the path's extension gives it. */
  format?: 'json' | 'ptf' | 'lp' | 'mps' | 'fixed-mps';
  /** `indicator`, the default, needs no bounds. `big-m` and `hull` give a plain MILP, and need them. */
  disjunctions?: 'indicator' | 'big-m' | 'hull';
  /** Told of replaced names and rounded numbers. */
  onWarning?: (message: string) => void;
}

/** What a `Model` needs from the rest of the library. Each entry point supplies its own, so modelling imports nothing. */
export interface Backend {
  solve(problem: Problem, options: SolveOptions): Promise<Result>;
  write(problem: Problem, path: string, options: WriteTaskOptions): void;
}

let current: Backend | undefined;

export function setBackend(backend: Backend): void {
  current = backend;
}

export function getBackend(): Backend {
  if (!current) throw new HullboundError("no solver is loaded: import Model from 'hullbound'");
  return current;
}
