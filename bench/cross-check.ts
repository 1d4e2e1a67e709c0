import { check, type JsonModel, type Result } from 'hullbound';
import type { Program } from './contest/program.js';
import { ABSOLUTE_GAP, gapIsClosed } from './gaps.js';
import { milpOf } from './peers/forms.js';
import type { FormRun } from './peers/race.js';
import type { PeerAnswer, Peers } from './peers/solvers.js';
import { checkedValue } from './points.js';

/** A point may use the feasibility tolerance to pass the true optimum, by about this much of its size. */
const SLACK: number = 1e-5;

/** A wrong or missing answer of ours, which fails the whole run. */
export class WrongAnswer extends Error {
  constructor(index: number, fault: string) {
    super(`hullbound is wrong on model ${index}: ${fault}`);
  }
}

/** Throws unless each result is a proof, with a closed gap and a point that passes the check. */
export function verifyResults(models: readonly JsonModel[], results: readonly Result[], gap: number): void {
  results.forEach((result, index) => {
    if (result.status === 'infeasible') return;
    if (result.status !== 'optimal') throw new WrongAnswer(index, `its status is ${result.status} (${result.stop})`);
    if (!gapIsClosed(result, gap)) throw new WrongAnswer(index, 'it is optimal with an open gap');
    const [violation] = check(models[index], result).violations;
    if (violation) throw new WrongAnswer(index, violation.message);
  });
}

/** Whether a point of this value would refute what the result claims to have proved. */
function refutes(model: JsonModel, value: number, { bound }: Result): boolean {
  if (bound === null) return true;
  return (model.sense === 'maximize' ? value - bound : bound - value) > SLACK * Math.max(1, Math.abs(value));
}

/** Verifies two runs of ours on the same models, and throws if a point of one refutes the other. */
export function compareRuns(models: readonly JsonModel[], runs: [Result[], Result[]], gap: number): void {
  runs.forEach((results, side) => {
    verifyResults(models, results, gap);
    results.forEach(({ objective }, index) => {
      if (objective !== null && refutes(models[index], objective, runs[1 - side][index])) {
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
  models: readonly JsonModel[],
  results: readonly Result[],
  { form, answers }: Pick<FormRun, 'form' | 'answers'>,
  gap: number,
  peers: Peers,
): number[] {
  function agrees(answer: PeerAnswer, index: number): boolean {
    const model = models[index];
    const ours = results[index];
    if (answer.status !== 'optimal') return answer.status === 'timeLimit' || answer.status === ours.status;
    if (refutes(model, answer.objective, ours)) {
      for (const x of [answer.x, polished(milpOf(model, form), answer.x, peers)]) {
        const value = x && checkedValue(model, x, true);
        if (value !== undefined && refutes(model, value, ours)) {
          throw new WrongAnswer(index, `${form.label} has a feasible point of value ${value}`);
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
function polished(milp: Program, x: Float64Array, peers: Peers): number[] | undefined {
  const fix = (bounds: ArrayLike<number>): number[] =>
    Array.from(bounds, (at, j) => (milp.integer[j] ? Math.round(x[j]) : at));
  const answer = peers.HiGHS({ ...milp, lower: fix(milp.lower), upper: fix(milp.upper) })(0, Infinity);
  return answer.status === 'optimal' ? fix(answer.x) : undefined;
}
