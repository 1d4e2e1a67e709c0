/** `feasible` and `unknown` mean that the solve stopped early, with a solution and with none. */
export type Status = 'optimal' | 'infeasible' | 'unbounded' | 'feasible' | 'unknown';

/** Why the solve ended. */
export type Stop = 'proved' | 'timeLimit' | 'nodeLimit' | 'aborted' | 'numerics';

/** What a solve took. */
export interface Stats {
  /** What bounded the nodes when the solve ended. */
  device: 'gpu' | 'cpu' | 'exact';
  /** The WebGPU adapter, the SIMD engine or the exact engine, by name. */
  adapter: string;
  nodes: number;
  /** Nodes whose bound came from the first-order engine alone. */
  firstOrderBounds: number;
  firstOrderIterations: number;
  /** Nodes bounded by simplex. */
  exactBounds: number;
  /** Candidates sent to the exact engine with their terms and integers fixed. */
  confirmations: number;
  /** Subtrees or models handed to the exact MILP solver. */
  fallbacks: number;
  seconds: number;
  /** Where `seconds` went; the rest is search. In a batch, `firstOrder` includes the wait for a shared device. */
  phases: { setup: number; firstOrder: number; exact: number };
}

/** A solution under the model's own names. */
export interface Point {
  values: Record<string, number>;
  /** For each disjunction, a term that holds. */
  activeTerms: number[];
  /** Whether each named term holds; present when the model names any. */
  truth?: Record<string, boolean>;
}

/** One of the next best solutions, with other terms than every better one. */
export interface Alternative extends Point {
  objective: number;
}

/** One part of a conflict. `index` counts within its kind, and `name` is the model's own, if it gave one. */
export interface ConflictMember {
  kind: 'constraint' | 'lowerBound' | 'upperBound' | 'integrality' | 'disjunction' | 'logic' | 'cone';
  index: number;
  name: string | null;
}

/** Parts of an infeasible model that cannot hold together. */
export interface Conflict {
  members: ConflictMember[];
  /** False if a limit ended the analysis before every member was shown to be needed. */
  minimal: boolean;
}

/** How one of several objectives fared. */
export interface ObjectiveResult {
  name: string | null;
  /** At the result's `values`. */
  value: number | null;
  /** What its own search reached, from which its loss is counted. Null if the solve ended before that. */
  best: number | null;
  /** No solution that keeps the earlier objectives within their losses is better than this. */
  bound: number | null;
}

/** The outcome of a solve as plain JSON data. What does not exist or is infinite is `null`. */
export interface Result {
  status: Status;
  stop: Stop;
  objective: number | null;
  /** No solution is better than this, at every stop. */
  bound: number | null;
  gap: number | null;
  /** Checked in f64 against the model as it was given. */
  values: Point['values'] | null;
  activeTerms: Point['activeTerms'] | null;
  truth?: Point['truth'];
  /** For a model with several objectives, each in order. `objective`, `bound` and `gap` are then of the last. */
  objectives?: ObjectiveResult[];
  stats: Stats;
  /** What the user should know, such as a move from a lost GPU to the CPU. */
  warnings?: string[];
  /** With `explain`, for an infeasible model. */
  conflict?: Conflict;
  /** With `duals`: the objective's rate of change with each constraint's binding side, in model order. */
  duals?: number[];
  /** With `duals`: the same for each variable's binding bound. */
  reducedCosts?: Record<string, number>;
  /** With `duals`, if the model has cones: for each, the objective's rate of change as each of its rows is made less. */
  coneDuals?: number[][];
  /** With `solutions`: the best solutions that differ in their terms, best first. */
  solutions?: Alternative[];
}

/** What a result with a solution is sure to have. */
export interface Solved {
  objective: number;
  values: Point['values'];
  activeTerms: Point['activeTerms'];
}

/**
 * A result whose `status` narrows it: with `optimal` or `feasible` it has a solution, and with `optimal` a bound too.
 * Every solve gives one. Annotate with it to keep the narrowing; {@link Result} is the plain form, to extend or to build.
 */
export type ByStatus<Plain extends Result = Result> =
  | (Plain & Solved & { status: 'optimal'; bound: number; gap: number })
  | (Plain & Solved & { status: 'feasible' })
  | (Plain & { status: 'infeasible' | 'unbounded' | 'unknown' });

/** Which model an outcome belongs to, as far as the input says. */
export interface Origin {
  /** The name of the model or scenario. */
  name?: string;
  /** The file, where the model had one to itself. */
  file?: string;
}

/** A model of a batch that could not be read or solved. */
export interface Failure {
  status: 'error';
  message: string;
}

/** One line of a batch's output. `index` counts the input's models from 0. */
export type BatchResult<Answer extends Result = Result> = (Answer | Failure) & Origin & { index: number };

/** The state of a running solve, in the model's own sense. */
export interface Progress {
  seconds: number;
  nodes: number;
  openNodes: number;
  objective: number | null;
  bound: number | null;
  gap: number | null;
  /** For a model with several objectives, the one that these figures are of, from 0. */
  level?: number;
  /** What found the solution, on the call that reports a better one. */
  foundBy?: string;
  /** A line for the log, such as what presolve removed. */
  note?: string;
}
