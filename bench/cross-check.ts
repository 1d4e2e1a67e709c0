import { checkResult, isFeasible, objectiveValue } from '../src/djc/check.js';
import { toMilp } from '../src/djc/milp.js';
import type { Problem } from '../src/djc/problem.js';
import type { Result } from '../src/djc/result.js';
import { ABSOLUTE_GAP, gapIsClosed } from './gaps.js';
import type { FormRun } from './peers/race.js';
import type { PeerAnswer, Peers } from './peers/solvers.js';

/** A point may use the feasibility tolerance to pass the true optimum, by about this much of its size. */
const SLACK: number = 1e-5;

/** A wrong or missing answer of ours, which fails the whole run. */
export class WrongAnswer extends Error {
  constructor(index: number, fault: string) {
    super(`hullbound is wrong on model ${index}: ${fault}`);
  }
}

/** Throws unless each result is a proof, with a closed gap and a point that passes the check. */
export function verifyResults(problems: readonly Problem[], results: readonly Result[], gap: number): void {
  results.forEach((result, index) => {
    if (result.status === 'infeasible') return;
    if (result.status !== 'optimal') throw new WrongAnswer(index, `its status is ${result.status} (${result.stop})`);
    if (!gapIsClosed(result, gap)) throw new WrongAnswer(index, 'it is optimal with an open gap');
    const [violation] = checkResult(problems[index], result).violations;
    if (violation) throw new WrongAnswer(index, violation.message);
  });
}

/** Whether a point of this value would refute what the result claims to have proved. */
function refutes(problem: Problem, value: number, { bound }: Result): boolean {
  if (bound === null) return true;
  return (problem.sense === 'minimize' ? bound - value : value - bound) > SLACK * Math.max(1, Math.abs(value));
}

/** Verifies two runs of ours on the same models, and throws if a point of one refutes the other. */
export function compareRuns(problems: readonly Problem[], runs: [Result[], Result[]], gap: number): void {
  runs.forEach((results, side) => {
    verifyResults(problems, results, gap);
    results.forEach(({ objective }, index) => {
      if (objective !== null && refutes(problems[index], objective, runs[1 - side][index])) {
        throw new WrongAnswer(index, `one run found ${objective}, which the other ruled out`);
      }
    });
  });
}

/**
 * Sets a peer's answers against verified results, and returns the indices at which the peer is wrong or has failed.
 * Points settle each disagreement: it throws if the peer holds a feasible one that we ruled out.
 */
export function comparePeer(
  problems: readonly Problem[],
  results: readonly Result[],
  { form, answers }: Pick<FormRun, 'form' | 'answers'>,
  gap: number,
  peers: Peers,
): number[] {
  function agrees(answer: PeerAnswer, index: number): boolean {
    const problem = problems[index];
    const ours = results[index];
    if (answer.status !== 'optimal') return answer.status === 'timeLimit' || answer.status === ours.status;
    if (refutes(problem, answer.objective, ours)) {
      const points = [answer.x, polished(toMilp(problem, form.milp), answer.x, peers)];
      for (const x of points) {
        if (x && isFeasible(problem, x) && refutes(problem, objectiveValue(problem, x), ours)) {
          throw new WrongAnswer(index, `${form.label} has a feasible point of value ${objectiveValue(problem, x)}`);
        }
      }
      return false;
    }
    const allowed = ABSOLUTE_GAP + (gap + SLACK) * Math.max(1, Math.abs(answer.objective));
    return Math.abs(answer.objective - ours.objective!) <= allowed;
  }
  return answers.flatMap((answer, index) => (agrees(answer, index) ? [] : [index]));
}

/** The best point with the peer's integers. A peer's looser tolerances must not get a true refutation thrown out. */
function polished(milp: Problem, x: Float64Array, peers: Peers): Float64Array | undefined {
  const fix = (bounds: Float64Array): Float64Array => bounds.map((at, j) => (milp.integer[j] ? Math.round(x[j]) : at));
  const answer = peers.HiGHS({ ...milp, lower: fix(milp.lower), upper: fix(milp.upper) })(0, Infinity);
  return answer.status === 'optimal' ? fix(answer.x) : undefined;
}
