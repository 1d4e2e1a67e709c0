import { quote, SolutionError } from '../errors.js';
import { parameterNames } from '../parameters.js';
import type { Problem } from '../problem.js';
import type { Result } from '../result.js';
import { evaluate, type Scalar } from './scalar.js';

/** Fusion's name for the state of the problem. */
export type ProblemStatus =
  'Unknown' | 'PrimalAndDualFeasible' | 'PrimalFeasible' | 'PrimalInfeasible' | 'DualInfeasible';
export const ProblemStatus: { readonly [Name in ProblemStatus]: Name } = {
  Unknown: 'Unknown',
  PrimalAndDualFeasible: 'PrimalAndDualFeasible',
  PrimalFeasible: 'PrimalFeasible',
  PrimalInfeasible: 'PrimalInfeasible',
  DualInfeasible: 'DualInfeasible',
};

/** Fusion's name for the state of a solution. */
export type SolutionStatus = 'Undefined' | 'Unknown' | 'Optimal' | 'Feasible' | 'Certificate';
export const SolutionStatus: { readonly [Name in SolutionStatus]: Name } = {
  Undefined: 'Undefined',
  Unknown: 'Unknown',
  Optimal: 'Optimal',
  Feasible: 'Feasible',
  Certificate: 'Certificate',
};

/** The least status at which `level` and `primalObjValue` give values. */
export type AccSolutionStatus = 'Anything' | 'Feasible' | 'Optimal';
export const AccSolutionStatus: { readonly [Name in AccSolutionStatus]: Name } = {
  Anything: 'Anything',
  Feasible: 'Feasible',
  Optimal: 'Optimal',
};

/** A result, with the problem that was solved. */
export class Solution {
  readonly result: Result;
  private readonly problem: Problem;

  constructor(result: Result, problem: Problem) {
    this.result = result;
    this.problem = problem;
  }

  /** Parameters have the values that they had in the solve. */
  evaluate(entries: readonly Scalar[]): number[] {
    const { values, status } = this.result;
    if (!values) throw new SolutionError(`there are no values, as the solve ended with the status ${status}`);
    return entries.map((entry) =>
      evaluate(entry, ({ kind, name, index }) => {
        if (kind === 'variable' && Object.hasOwn(values, name)) return values[name];
        if (kind === 'parameter' && index < parameterNames(this.problem).length) {
          return this.problem.parameters!.values[index];
        }
        throw new SolutionError(`the ${kind} ${quote(name)} was not in the model when it was solved`);
      }),
    );
  }

  /** Of a constraint, or of an entry of a cone. */
  dual({ position, cone }: { readonly position: number; readonly cone?: number }): number {
    const { duals, coneDuals } = this.result;
    const dual = (cone === undefined ? duals : coneDuals?.[cone])?.[position];
    if (dual === undefined) throw noDuals();
    return dual;
  }

  problemStatus(): ProblemStatus {
    const { status } = this.result;
    if (status === 'optimal' && this.isContinuous()) return 'PrimalAndDualFeasible';
    return PROBLEM_STATUS[status];
  }

  primalStatus(): SolutionStatus {
    return PRIMAL_STATUS[this.result.status];
  }

  dualStatus(): SolutionStatus {
    if (this.result.duals) return 'Optimal';
    return this.result.status === 'infeasible' && this.isContinuous() ? 'Certificate' : 'Undefined';
  }

  private isContinuous(): boolean {
    return this.problem.disjunctions.count === 0 && !this.problem.integer.includes(1);
  }
}

const PROBLEM_STATUS: Readonly<Record<Result['status'], ProblemStatus>> = {
  optimal: 'PrimalFeasible',
  feasible: 'PrimalFeasible',
  infeasible: 'PrimalInfeasible',
  unbounded: 'DualInfeasible',
  unknown: 'Unknown',
};

const PRIMAL_STATUS: Readonly<Record<Result['status'], SolutionStatus>> = {
  optimal: 'Optimal',
  feasible: 'Feasible',
  infeasible: 'Undefined',
  unbounded: 'Certificate',
  unknown: 'Unknown',
};

/** The model's last solution, if it has a point of the accepted status. */
export function acceptedSolution(model: { solution: Solution | undefined; accepted: AccSolutionStatus }): Solution {
  const { solution, accepted } = model;
  if (!solution) throw new SolutionError('the model has no solution yet: await model.solve() first');
  const { status, stop } = solution.result;
  if (status === 'optimal' || (status === 'feasible' && accepted !== 'Optimal')) return solution;
  const advice = status === 'feasible' ? '; to read it call acceptedSolutionStatus(AccSolutionStatus.Feasible)' : '';
  throw new SolutionError(`the solve ended with the status ${status} (${stop})${advice}`);
}

export function noDuals(): SolutionError {
  return new SolutionError('there are no duals: they are given after a solve with { duals: true }');
}
