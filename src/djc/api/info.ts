import { OptionError, quote } from '../errors.js';
import { ownCounts } from '../origins.js';
import type { Problem } from '../problem.js';
import type { Progress } from '../result.js';

/** A set of names, each of which is its own value. */
export type Names<Name extends string> = { readonly [Each in Name]: Each };

export function names<const Name extends string>(...all: Name[]): Names<Name> {
  return Object.fromEntries(all.map((name) => [name, name])) as Names<Name>;
}

/** MOSEK's names for the real figures of a solve. */
export type dinfitem =
  'optimizer_time' | 'mio_time' | 'mio_obj_int' | 'mio_obj_bound' | 'mio_obj_abs_gap' | 'mio_obj_rel_gap';
export const dinfitem: Names<dinfitem> = names(
  'optimizer_time',
  'mio_time',
  'mio_obj_int',
  'mio_obj_bound',
  'mio_obj_abs_gap',
  'mio_obj_rel_gap',
);

/** MOSEK's names for the whole figures of a solve. */
export type iinfitem =
  | 'mio_num_solved_nodes'
  | 'mio_num_branch'
  | 'mio_num_active_nodes'
  | 'mio_num_int_solutions'
  | 'mio_obj_bound_defined'
  | 'mio_numvar'
  | 'mio_numint'
  | 'mio_numcon'
  | 'mio_numdjc'
  | 'opt_numvar'
  | 'opt_numcon';
export const iinfitem: Names<iinfitem> = names(
  'mio_num_solved_nodes',
  'mio_num_branch',
  'mio_num_active_nodes',
  'mio_num_int_solutions',
  'mio_obj_bound_defined',
  'mio_numvar',
  'mio_numint',
  'mio_numcon',
  'mio_numdjc',
  'opt_numvar',
  'opt_numcon',
);

/** Where a solve stands, and how many better solutions it has found. */
export interface Standing extends Progress {
  readonly solutions: number;
}

/** As in MOSEK, a gap that does not exist is −1. */
export function doubleInfo(
  { seconds, objective, bound, gap }: Standing,
  { sense }: Pick<Problem, 'sense'>,
): Record<dinfitem, number> {
  return {
    optimizer_time: seconds,
    mio_time: seconds,
    mio_obj_int: objective ?? NaN,
    mio_obj_bound: bound ?? (sense === 'minimize' ? -Infinity : Infinity),
    mio_obj_abs_gap: objective === null || bound === null ? -1 : Math.abs(objective - bound),
    mio_obj_rel_gap: gap ?? -1,
  };
}

export function intInfo({ nodes, openNodes, solutions, bound }: Standing, problem: Problem): Record<iinfitem, number> {
  const { variables, constraints, disjunctions } = ownCounts(problem);
  return {
    mio_num_solved_nodes: nodes,
    mio_num_branch: nodes,
    mio_num_active_nodes: openNodes,
    mio_num_int_solutions: solutions,
    mio_obj_bound_defined: Number(bound !== null),
    mio_numvar: variables,
    mio_numint: problem.integer.subarray(0, variables).reduce((sum, whole) => sum + whole, 0),
    mio_numcon: constraints,
    mio_numdjc: disjunctions,
    opt_numvar: variables,
    opt_numcon: constraints,
  };
}

/** One figure, by Fusion's spelling of its name, such as `mioObjBound`, or by MOSEK's other one. */
export function lookUp(figures: Readonly<Record<string, number>>, name: string): number {
  const spelled = (item: string): string => item.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
  const item = Object.keys(figures).find((each) => each === name || spelled(each) === name);
  if (item !== undefined) return figures[item];
  const known = Object.keys(figures).map(spelled).join(', ');
  throw new OptionError(`the solver has no such item as ${quote(String(name))}; it has ${known}`);
}
