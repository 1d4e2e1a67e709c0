import { ITERATION } from '../relax/engine.js';
import type { Kernels, TileShape } from './kernels.js';
import { LAYOUT, PHASES } from './layout.js';
import type { Phase, Shape } from './layout.js';
import type { MatrixFacts } from './matrix.js';

/** One dispatch over a run of tasks. `number` is as in `Dispatch` of layout.wgsl. */
export interface Dispatch {
  readonly pipeline: GPUComputePipeline;
  readonly firstTask: number;
  readonly number: number;
  readonly groups: readonly [x: number, y: number];
}

export interface Task {
  readonly matrix: MatrixFacts;
  /** Whether it has yet to take its first lanes. */
  readonly fresh: boolean;
}

/** Which kernel runs an LP, by the LP and the adapter alone: the tile kernel wherever it can. */
function kindOf({ shape, roundPasses }: MatrixFacts, kernels: Kernels): 'linear' | 'conic' | 'grid' {
  if (shape.slots > kernels.residentSlots || roundPasses > kernels.mostPasses) return 'grid';
  return shape.rows > shape.linearRows ? 'conic' : 'linear';
}

function largest(tasks: readonly Task[], measure: (matrix: MatrixFacts) => number): number {
  return tasks.reduce((most, task) => Math.max(most, measure(task.matrix)), 0);
}

function planTiles(kernels: Kernels, tasks: readonly Task[], firstTask: number, run: Run, cones: boolean): Dispatch[] {
  if (tasks.length === 0) return [];
  const slots = largest(tasks, (matrix) => matrix.shape.slots);
  const pipeline = kernels.tile(run.shape, slots, cones);
  const most = Math.floor(kernels.mostPasses / largest(tasks, (matrix) => matrix.roundPasses));
  const count = Math.max(1, Math.ceil(run.rounds / most));
  const dispatch: Dispatch = { pipeline, firstTask, number: Math.ceil(run.rounds / count), groups: [tasks.length, 1] };
  return Array.from({ length: count }, () => dispatch);
}

/** How many items each phase of the grid kernel has. */
const ITEMS: Record<Phase, (shape: Shape) => number> = {
  COLUMN_PIECES: (shape) => shape.columnPieces - shape.rows,
  COLUMNS: (shape) => shape.columns,
  ROW_PIECES: (shape) => shape.rowPieces - shape.columnPieces,
  ROWS: (shape) => shape.linearRows - shape.columns,
  CONE_ROWS: (shape) => shape.rows - shape.linearRows,
  CONE_PIECES: (shape) => shape.slots - shape.coneEntries,
  PROJECT: (shape) => shape.rows - shape.linearRows,
  CHECK_PIECES: (shape) => shape.rowPieces - shape.rows,
  CHECK_CONE_ROWS: (shape) => shape.rows - shape.linearRows,
  CHECK_CONE_PIECES: (shape) => shape.slots - shape.coneEntries,
  STRANDS: (shape) => shape.fold ** 2,
  FOLD: (shape) => LAYOUT.SUM_COUNT * shape.fold,
  DECIDE: () => 1,
  APPLY: (shape) => shape.rows,
};
const ITERATION_PHASES: readonly Phase[] = PHASES.slice(0, PHASES.indexOf('CHECK_PIECES'));
const CHECK_PHASES: readonly Phase[] = PHASES.slice(ITERATION_PHASES.length);
/** The host encodes some 40 dispatches for each round of the grid, needed or not. */
const MOST_GRID_ROUNDS: number = 8;

function planPhases(kernels: Kernels, tasks: readonly Task[], firstTask: number, phases: readonly Phase[]): Dispatch[] {
  return phases.flatMap((phase): Dispatch[] => {
    const x = Math.ceil(largest(tasks, (matrix) => ITEMS[phase](matrix.shape)) / kernels.gridItems);
    return x > 0 ? [{ pipeline: kernels.grid(phase), firstTask, number: 0, groups: [x, tasks.length] }] : [];
  });
}

/** The fresh tasks must come last. */
function planGrid(kernels: Kernels, tasks: readonly Task[], firstTask: number, run: Run): Dispatch[] {
  const fresh = tasks.filter((task) => task.fresh);
  const opening = planPhases(kernels, fresh, firstTask + tasks.length - fresh.length, ['DECIDE', 'APPLY']);
  const iteration = planPhases(kernels, tasks, firstTask, ITERATION_PHASES);
  const round: Dispatch[] = [];
  for (let number = 0; number < ITERATION.checkInterval; number++) {
    round.push(...iteration.map((dispatch) => ({ ...dispatch, number })));
  }
  round.push(...planPhases(kernels, tasks, firstTask, CHECK_PHASES));
  return opening.concat(...Array.from({ length: Math.min(run.rounds, MOST_GRID_ROUNDS) }, () => round));
}

/** How long, and how wide, a submission runs. */
export interface Run {
  readonly rounds: number;
  readonly shape: TileShape;
}

/** Groups tasks, given oldest first, by their kernel, and lists the dispatches that advance them all. */
export function plan<T extends Task>(kernels: Kernels, tasks: readonly T[], run: Run): [T[], Dispatch[]] {
  const groups = { linear: [] as T[], conic: [] as T[], grid: [] as T[] };
  for (const task of tasks) groups[kindOf(task.matrix, kernels)].push(task);
  const { linear, conic, grid } = groups;
  const dispatches = [
    ...planTiles(kernels, linear, 0, run, false),
    ...planTiles(kernels, conic, linear.length, run, true),
    ...planGrid(kernels, grid, linear.length + conic.length, run),
  ];
  return [[...linear, ...conic, ...grid], dispatches];
}
