import type { LaneStop } from '../relax/engine.js';

/** Bytes in a vec4, the unit of every offset and size in device memory. */
export const VEC4_BYTES: number = 16;

/** What the host and the shaders must agree on. The shaders get each as a `u32` constant of the same name. */
export const LAYOUT = {
  STRIP_WIDTH: 64,
  /** The most that the compatibility level promises, as for `GRID_THREADS`. */
  STRIP_HEIGHT: 4096,
  SHAPE_SIZE: 2,
  CONTROL_SIZE: 8,
  LANE_HEADER_SIZE: 2,
  RESULT_HEADER_WORDS: 5,
  SUM_COUNT: 7,
  GRID_THREADS: 128,
  STOP_CONVERGED: 0,
  STOP_CUTOFF: 1,
  STOP_ITERATIONS: 2,
  RUNNING: 3,
} as const;

/** The same for spread.wgsl: the order of its vectors, and how many slots have their entries side by side. */
export const SPREAD = { MEAN: 0, LATEST: 1, GIVEN: 2, LOWER: 3, UPPER: 4, MOVING: 5, SLICE_LINES: 32 } as const;

/** The largest alignment that a device may ask of a uniform's offset. */
export const UNIFORM_STRIDE: number = 256;

/** By their `STOP_` numbers. */
export const STOPS: readonly LaneStop[] = ['converged', 'cutoff', 'iterations'];

/** The phases of the grid kernel, which knows each by its position here. */
export const PHASES = [
  'COLUMN_PIECES',
  'COLUMNS',
  'ROW_PIECES',
  'ROWS',
  'CONE_ROWS',
  'CONE_PIECES',
  'PROJECT',
  'CHECK_PIECES',
  'CHECK_CONE_ROWS',
  'CHECK_CONE_PIECES',
  'STRANDS',
  'FOLD',
  'DECIDE',
  'APPLY',
] as const;

export type Phase = (typeof PHASES)[number];

/** The ends of the ranges of slots, in order, as `Shape` in layout.wgsl. */
export interface Shape {
  readonly columns: number;
  readonly linearRows: number;
  readonly rows: number;
  readonly columnPieces: number;
  readonly rowPieces: number;
  readonly coneEntries: number;
  readonly slots: number;
  readonly fold: number;
}

/** The flags of `GPUBufferUsage` and its like, which are not globals in Node. */
export const FLAG = {
  mapRead: 0x1,
  copySource: 0x4,
  copyTarget: 0x8,
  uniform: 0x40,
  storage: 0x80,
  textureCopies: 0x3,
  textureStorage: 0x8,
  computeStage: 0x4,
} as const;
