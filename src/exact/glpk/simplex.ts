import { float64s } from '../../djc/pool.js';
import type { Rows } from '../../djc/rows.js';
import type { Basis, LinearProgram, Simplex, SimplexSettings, SimplexStatus } from '../backend.js';
import { setBasis } from './basis.js';
import { type GlpkInstance, TIME_LIMIT } from './instance.js';
import { GLP, boundType, createProblem, loadRows } from './problem.js';

/** Byte offsets of the fields of `glp_smcp`. */
const PARAMETER = { method: 4, ratioTest: 12, primalTolerance: 16, dualTolerance: 24, cutoff: 48 } as const;

/** Byte offsets in `glp_prob` of the pivot count, and of the basic variable that the dual method could not repair. */
const PROBLEM = { iterations: 96, culprit: 100 } as const;

/** Computes the present basis's solution and takes no step. */
const STAND_STILL: SimplexSettings = {
  method: 'primal',
  tolerance: 1e-9,
  cutoff: Infinity,
  iterations: 0,
  halt: () => false,
};

export class GlpkSimplex implements Simplex {
  private readonly glpk: GlpkInstance;
  private readonly problem: number;
  private cost: Float64Array;
  private rows: Rows;

  constructor(glpk: GlpkInstance, lp: LinearProgram, near?: Float64Array) {
    this.glpk = glpk;
    this.problem = glpk.guard(() => createProblem(glpk, lp, near)) ?? 0;
    this.cost = lp.cost;
    this.rows = lp.rows;
  }

  get iterations(): number {
    return this.field(PROBLEM.iterations);
  }

  private setCost(cost: Float64Array): void {
    this.glpk.guard((api) => {
      for (let j = 0; j < cost.length; j++) if (cost[j] !== this.cost[j]) api.setCost(this.problem, j + 1, cost[j]);
    });
    this.cost = cost;
  }

  setBounds(column: number, lower: number, upper: number): void {
    this.glpk.guard((api) => api.setColumnBounds(this.problem, column + 1, boundType(lower, upper), lower, upper));
  }

  setBasis(lp: LinearProgram, basis: Basis): void {
    this.glpk.guard(() => setBasis(this.glpk, this.problem, lp, basis));
  }

  setRows(rows: Rows): void {
    this.glpk.guard(() => loadRows(this.glpk, this.problem, rows, this.rows.count));
    this.rows = rows;
  }

  run(settings: SimplexSettings): SimplexStatus {
    return this.glpk.guard(() => this.iterate(settings), settings.halt) ?? 'failed';
  }

  read(): { x: Float64Array; y: Float64Array } {
    const { api } = this.glpk;
    const x = float64s(this.cost.length);
    const y = float64s(this.rows.count);
    for (let j = 0; j < x.length; j++) x[j] = api.columnValue(this.problem, j + 1);
    for (let i = 0; i < y.length; i++) y[i] = api.rowDual(this.problem, i + 1);
    return { x, y };
  }

  /** The culprit's row of the basis inverse, found as the duals for an objective that is the culprit alone. */
  dualRay(): Float64Array | undefined {
    const { cost, rows } = this;
    // The rows' slacks are numbered first, then the columns.
    const culprit = this.field(PROBLEM.culprit) - 1;
    if (culprit < 0) return undefined;
    const alone = float64s(cost.length);
    if (culprit >= rows.count) alone[culprit - rows.count] = 1;
    else for (let e = rows.start[culprit]; e < rows.start[culprit + 1]; e++) alone[rows.index[e]] = rows.value[e];
    const y = this.dualsFor(alone);
    if (y && culprit < rows.count) y[culprit] = -1;
    return y;
  }

  dualsFor(other: Float64Array): Float64Array | undefined {
    const { cost } = this;
    this.setCost(other);
    const y = this.run(STAND_STILL) === 'failed' ? undefined : this.read().y;
    this.setCost(cost);
    return y;
  }

  dispose(): void {
    this.glpk.guard((api) => api.deleteProblem(this.problem));
  }

  private field(offset: number): number {
    return new DataView(this.glpk.memory.buffer).getInt32(this.problem + offset, true);
  }

  private iterate({ method, tolerance, cutoff, iterations }: SimplexSettings): SimplexStatus {
    const { api, memory } = this.glpk;
    const presolve = method === 'fresh' ? 1 : 0;
    const address = api.newSimplexParameters(Math.min(iterations, 2 ** 31 - 1), GLP.MSG_OFF, TIME_LIMIT, presolve);
    const parameters = new DataView(memory.buffer, address);
    parameters.setInt32(PARAMETER.method, method === 'dual' ? GLP.DUALP : GLP.PRIMAL, true);
    parameters.setInt32(PARAMETER.ratioTest, method === 'dual' ? GLP.RT_FLIP : GLP.RT_HAR, true);
    parameters.setFloat64(PARAMETER.primalTolerance, tolerance, true);
    parameters.setFloat64(PARAMETER.dualTolerance, tolerance, true);
    parameters.setFloat64(PARAMETER.cutoff, Math.min(cutoff, Number.MAX_VALUE), true);
    const code = api.simplex(this.problem, address);
    api.free(address);

    if (code === GLP.EOBJUL || code === GLP.EITLIM || code === GLP.ETMLIM) return 'limit';
    if (code === GLP.ENODFS) return 'unbounded';
    if (code !== 0) return 'failed';
    const status = api.status(this.problem);
    if (status === GLP.OPT) return 'optimal';
    if (status === GLP.NOFEAS) return 'infeasible';
    return status === GLP.UNBND ? 'unbounded' : 'failed';
  }
}
