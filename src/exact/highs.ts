import type { Highs, Model, ModelData } from 'highs';
import type { Rows } from '../djc/rows.js';
import type {
  Backend,
  LinearProgram,
  MilpAnswer,
  MilpSettings,
  Simplex,
  SimplexSettings,
  SimplexStatus,
} from './backend.js';
import { HighsInstance } from './highs-instance.js';
import { powerOfTwo } from './scaling.js';
import { largestEntry } from './verify.js';

/** HiGHS takes no smaller tolerance. */
const LEAST_TOLERANCE: number = 1e-10;
const STRATEGY = { fresh: 1, dual: 1, primal: 4 } as const;
/** By default HiGHS drops entries below 1e-9 and takes bounds and costs from 1e20 as infinite. */
const COMMON_OPTIONS = {
  output_flag: false,
  small_matrix_value: 1e-12,
  large_matrix_value: 1e100,
  infinite_bound: 1e300,
  infinite_cost: 1e300,
} as const;

/**
 * HiGHS, from the loader of the `highs` package. An instance that crashes is replaced. Loading is asynchronous, so calls
 * fail until `renewed` resolves.
 */
export async function createHighsBackend(load: () => Promise<Highs>): Promise<Backend> {
  let current: HighsInstance;
  let renewal: Promise<void>;
  function renew(): void {
    renewal = load().then((highs) => void (current = new HighsInstance(highs, renew)));
    // A failure is told to whoever waits for it.
    renewal.catch(() => {});
  }
  renew();
  await renewal!;
  return {
    name: 'HiGHS',
    renewed: () => renewal,
    load: (lp) => new HighsSimplex(current, lp),
    solveMilp(lp, integer, settings) {
      const instance = current;
      const model = instance.guard(() => instance.highs.createModel());
      const answer = model && instance.guard(() => solveMilp(instance.highs, model, lp, integer, settings));
      instance.guard(() => model?.dispose());
      return answer ?? { status: 'failed', bound: -Infinity };
    },
  };
}

function modelData({ cost, lower, upper, rows }: LinearProgram): ModelData {
  const size = { numCols: cost.length, numRows: rows.count };
  return {
    ...size,
    colCost: cost,
    colLower: lower,
    colUpper: upper,
    rowLower: rows.lower,
    rowUpper: rows.upper,
    matrix: { ...size, format: 'csr', starts: rows.start, indices: rows.index, values: rows.value },
  };
}

function claim(highs: Highs, code: number): SimplexStatus {
  const status = highs.constants.modelStatus;
  if (code === status.optimal) return 'optimal';
  if (code === status.infeasible) return 'infeasible';
  if (code === status.unbounded || code === status.unboundedOrInfeasible) return 'unbounded';
  const limits: number[] = [status.objectiveBound, status.iterationLimit, status.timeLimit, status.interrupted];
  return limits.includes(code) ? 'limit' : 'failed';
}

function solveMilp(
  highs: Highs,
  model: Model,
  lp: LinearProgram,
  integer: Uint8Array,
  settings: MilpSettings,
): MilpAnswer {
  const { gap, offset, halt, deadline } = settings;
  const { callbackType, solutionStatus } = highs.constants;
  model.options.set({ ...COMMON_OPTIONS, mip_rel_gap: gap, mip_abs_gap: 1e-7 });
  // HiGHS makes no callback from inside the LPs of a MILP.
  if (deadline < Infinity) model.options.set({ time_limit: Math.max(0, deadline - performance.now()) / 1000 });
  model.passModel({ ...modelData(lp), offset, integrality: Int32Array.from(integer) });
  const { modelStatus } = model.run({
    [callbackType.mipInterrupt]: (event) => void (halt() && event.interrupt()),
  });
  const status = claim(highs, modelStatus);
  if (status === 'infeasible') return { status, bound: Infinity };
  if (status === 'unbounded' || status === 'failed') return { status: 'failed', bound: -Infinity };
  const found = model.info.get('primal_solution_status') === solutionStatus.feasible;
  const bound = Number(model.info.get('mip_dual_bound')) - offset;
  return { status, x: found ? model.getSolution().colValue : undefined, bound: bound < Infinity ? bound : -Infinity };
}

class HighsSimplex implements Simplex {
  iterations: number = 0;
  private readonly instance: HighsInstance;
  private readonly highs: Highs;
  /** Missing only if the instance has crashed, and then nothing that uses it is run. */
  private readonly model: Model;
  private readonly lp: LinearProgram;
  /** False once HiGHS has refused some of the data, or crashed. */
  private loaded: boolean;
  private rowCount: number = 0;
  private hasBasis: boolean = false;

  constructor(instance: HighsInstance, lp: LinearProgram) {
    this.instance = instance;
    this.highs = instance.highs;
    this.lp = { ...lp, lower: lp.lower.slice(), upper: lp.upper.slice() };
    this.model = instance.guard(() => instance.highs.createModel())!;
    this.loaded = this.model !== undefined;
    this.change(() => this.model.options.set({ ...COMMON_OPTIONS, solver: 'simplex' }));
    this.setRows(lp.rows);
  }

  setBounds(column: number, lower: number, upper: number): void {
    this.lp.lower[column] = lower;
    this.lp.upper[column] = upper;
    this.change(() => this.model.changeColBounds(column, lower, upper));
  }

  setRows(rows: Rows): void {
    this.rowCount = rows.count;
    this.change(() => {
      const basis = this.hasBasis ? this.model.getBasis() : undefined;
      this.model.passModel(modelData({ ...this.lp, rows }));
      if (!basis) return;
      const rowStatus = new Int32Array(rows.count).fill(this.highs.constants.basisStatus.basic);
      rowStatus.set(basis.rowStatus);
      this.model.setBasis({ colStatus: basis.colStatus, rowStatus });
    });
  }

  run({ method, tolerance, cutoff, iterations, halt }: SimplexSettings): SimplexStatus {
    const { highs, model } = this;
    let status = 'failed' as SimplexStatus;
    this.change(() => {
      model.options.set({
        presolve: method === 'fresh' ? 'on' : 'off',
        simplex_strategy: STRATEGY[method],
        primal_feasibility_tolerance: Math.max(tolerance, LEAST_TOLERANCE),
        dual_feasibility_tolerance: Math.max(tolerance, LEAST_TOLERANCE),
        objective_bound: Math.min(cutoff, Number.MAX_VALUE),
        simplex_iteration_limit: Math.min(iterations, 2 ** 31 - 1),
      });
      status = claim(
        highs,
        model.run({ [highs.constants.callbackType.simplexInterrupt]: (event) => void (halt() && event.interrupt()) })
          .modelStatus,
      );
      this.iterations += Math.max(0, Number(model.info.get('simplex_iteration_count')));
      this.hasBasis = model.info.get('basis_validity') === highs.constants.basisValidity.valid;
    });
    return method === 'fresh' && status === 'infeasible' ? 'failed' : status;
  }

  read(): { x: Float64Array; y: Float64Array } {
    const solution = this.instance.guard(() => this.model.getSolution());
    // The caller verifies what it reads, and NaN passes no check.
    const unknown = (length: number): Float64Array => new Float64Array(length).fill(NaN);
    return { x: solution?.colValue ?? unknown(this.lp.cost.length), y: solution?.rowDual ?? unknown(this.rowCount) };
  }

  dualRay(): Float64Array | undefined {
    return this.instance.guard(() => this.model.getDualRay()?.values);
  }

  dualsFor(cost: Float64Array): Float64Array | undefined {
    return this.instance.guard(() => {
      // A negative number stands for a row's slack, which costs nothing.
      const basicCosts = Float64Array.from(this.model.getBasicVariables(), (j) => (j < 0 ? 0 : cost[j]));
      // HiGHS drops tiny entries of its solves.
      const factor = powerOfTwo(1 / largestEntry(basicCosts));
      return this.model
        .getBasisTransposeSolve(basicCosts.map((value) => value * factor))
        .values.map((value) => value / factor);
    });
  }

  dispose(): void {
    this.instance.guard(() => this.model?.dispose());
  }

  private change(work: () => unknown): void {
    if (this.loaded) this.loaded = this.instance.guard(() => [work()]) !== undefined;
  }
}
