// The SIMD kernel's interface to the host; src/cpu/kernel.ts declares it for TypeScript.
import {
  Block,
  CUTOFF,
  GAP_SHARE,
  GROUP,
  INVERSE_SIGMA,
  ITERATIONS,
  KEEP,
  KEPT_NUMBERS,
  LAST_MOVE,
  MAX_ITERATIONS,
  MAX_LANES,
  NUMBERS,
  RESIDUAL,
  RESTART_MOVE,
  SIGMA,
  SINCE_RESTART,
  STOP,
  Settings,
  TAU,
  TOLERANCE,
  WEIGHT,
} from './block';
import { checkedStep } from './check';
import { stepConeDuals } from './cones';
import { DualStep, PrimalStep, sweep } from './step';

export { spreadDual, spreadPrimal } from './spread';

export function configure(
  step: f32,
  checkInterval: i32,
  sufficientDecay: f32,
  necessaryDecay: f32,
  longestRun: f32,
  weightChange: f32,
  weightLimit: f32,
  leastMove: f32,
  infinite: f32,
): void {
  Settings.step = step;
  Settings.checkInterval = checkInterval;
  Settings.sufficientDecay = sufficientDecay;
  Settings.necessaryDecay = necessaryDecay;
  Settings.longestRun = longestRun;
  Settings.weightChange = weightChange;
  Settings.weightLimit = weightLimit;
  Settings.leastMove = leastMove;
  Settings.infinite = infinite;
}

const CACHE_LINE: usize = 64;

function aligned(address: usize): usize {
  return (address + CACHE_LINE - 1) & ~(CACHE_LINE - 1);
}

/** Makes room for so many bytes, and returns their address; 0 if memory has run out. */
export function claim(bytes: f64): usize {
  const first = aligned(__heap_base);
  const missing = ((i64(first) + i64(bytes)) >> 16) + 1 - memory.size();
  return missing <= 0 || memory.grow(i32(missing)) >= 0 ? first : 0;
}

/** Makes room for an LP and returns where its ten arrays go, end to end; 0 if memory has run out. */
export function reserve(columns: usize, rows: usize, entries: usize, linearRows: usize, cones: usize): usize {
  Block.columns = columns;
  Block.rows = rows;
  Block.linearRows = linearRows;
  Block.cones = cones;
  Block.rowStart = aligned(__heap_base);
  Block.rowIndex = Block.rowStart + 4 * (rows + 1);
  Block.rowValue = Block.rowIndex + 4 * entries;
  Block.columnStart = Block.rowValue + 4 * entries;
  Block.columnIndex = Block.columnStart + 4 * (columns + 1);
  Block.columnValue = Block.columnIndex + 4 * entries;
  Block.cost = Block.columnValue + 4 * entries;
  Block.rowLower = Block.cost + 4 * columns;
  Block.rowUpper = Block.rowLower + 4 * rows;
  Block.coneStart = Block.rowUpper + 4 * rows;
  Block.staging = Block.coneStart + 4 * (cones + 1);
  Block.x = aligned(Block.staging + 4 * (3 * columns + rows));
  // In 64 bits, so that an LP beyond the address space is refused and does not wrap around.
  const vectors = 7 * u64(columns) + 4 * u64(rows);
  const bytes: u64 = 16 * u64(entries) + vectors * (4 * MAX_LANES + 8) + 4 * CACHE_LINE;
  return claim(f64(bytes));
}

export function staging(): usize {
  return Block.staging;
}

/** Lays the per-lane vectors out for 4, 8 or 16 lanes. */
export function setWidth(lanes: usize): void {
  Block.stride = 4 * lanes;
  const primal = Block.columns * Block.stride;
  const dual = Block.rows * Block.stride;
  Block.xAnchor = Block.x + primal;
  Block.lower = Block.xAnchor + primal;
  Block.upper = Block.lower + primal;
  Block.y = Block.upper + primal;
  Block.yAnchor = Block.y + dual;
  Block.xReflected = Block.yAnchor + dual;
  Block.xNext = Block.xReflected + primal;
  Block.yNext = Block.xNext + primal;
  Block.product = Block.yNext + dual;
}

/** Zeroes every lane, so that idle ones hold no stale denormals or NaNs that would slow their group. */
export function clear(): void {
  memory.fill(Block.x, 0, Block.xReflected - Block.x);
}

/** Starts the lane that is in the staging area. */
export function startLane(
  lane: usize,
  weight: f32,
  cutoff: f32,
  tolerance: f32,
  gapShare: f32,
  residual: f32,
  maxIterations: f32,
): void {
  const slot: usize = 4 * lane;
  const apart: usize = 4 * Block.columns;
  let from = Block.staging;
  for (let at = slot; at < Block.columns * Block.stride; at += Block.stride, from += 4) {
    const lower = load<f32>(from);
    const upper = load<f32>(from + apart);
    const given = load<f32>(from + 2 * apart);
    const x = given < lower ? lower : given > upper ? upper : given;
    store<f32>(Block.lower + at, lower);
    store<f32>(Block.upper + at, upper);
    store<f32>(Block.x + at, x);
    store<f32>(Block.xAnchor + at, x);
  }
  from += 2 * apart;
  for (let at = slot; at < Block.rows * Block.stride; at += Block.stride, from += 4) {
    store<f32>(Block.y + at, load<f32>(from));
    store<f32>(Block.yAnchor + at, load<f32>(from));
  }
  store<f32>(WEIGHT + slot, weight);
  store<f32>(SINCE_RESTART + slot, 0);
  store<f32>(ITERATIONS + slot, 0);
  store<f32>(RESTART_MOVE + slot, Settings.infinite);
  store<f32>(LAST_MOVE + slot, Settings.infinite);
  store<f32>(CUTOFF + slot, cutoff);
  store<f32>(TOLERANCE + slot, tolerance);
  store<f32>(GAP_SHARE + slot, gapShare);
  store<f32>(RESIDUAL + slot, residual);
  store<f32>(MAX_ITERATIONS + slot, maxIterations);
}

function gather(from: usize, count: usize, to: usize): void {
  for (const end = to + 4 * count; to < end; to += 4, from += Block.stride) store<f32>(to, load<f32>(from));
}

/** Writes a lane's x and y to the staging area and returns why it stopped, or 0 if it has not. */
export function readLane(lane: usize): i32 {
  gather(Block.xNext + 4 * lane, Block.columns, Block.staging);
  gather(Block.yNext + 4 * lane, Block.rows, Block.staging + 4 * Block.columns);
  return load<i32>(STOP + 4 * lane);
}

export function weightOf(lane: usize): f32 {
  return load<f32>(WEIGHT + 4 * lane);
}

export function iterationsOf(lane: usize): f32 {
  return load<f32>(ITERATIONS + 4 * lane);
}

export function moveLane(from: usize, to: usize): void {
  for (let at = Block.x; at < Block.xReflected; at += Block.stride) store<f32>(at + 4 * to, load<f32>(at + 4 * from));
  for (let at = NUMBERS; at < NUMBERS + KEPT_NUMBERS * 4 * MAX_LANES; at += 4 * MAX_LANES) {
    store<u32>(at + 4 * to, load<u32>(at + 4 * from));
  }
}

/** Drops all but the first `lanes` lanes. */
export function narrow(lanes: usize): void {
  let to = Block.x;
  for (let from = Block.x; from < Block.xReflected; from += Block.stride) {
    for (let group: usize = 0; group < 4 * lanes; group += GROUP, to += GROUP) v128.store(to, v128.load(from + group));
  }
  setWidth(lanes);
}

function countIteration(stride: usize): void {
  const one = f32x4.splat(1);
  for (let group: usize = 0; group < stride; group += GROUP) {
    const k = f32x4.add(v128.load(SINCE_RESTART + group), one);
    v128.store(SINCE_RESTART + group, k);
    v128.store(KEEP + group, f32x4.div(k, f32x4.add(k, one)));
  }
}

function runInterval<Width>(): i32 {
  const stride = sizeof<Width>() * GROUP;
  const step = f32x4.splat(Settings.step);
  for (let group: usize = 0; group < stride; group += GROUP) {
    const weight = f32x4.pmax(v128.load(WEIGHT + group), f32x4.splat(1 / Settings.weightLimit));
    v128.store(TAU + group, f32x4.div(step, weight));
    v128.store(SIGMA + group, f32x4.mul(step, weight));
    v128.store(INVERSE_SIGMA + group, f32x4.div(f32x4.splat(1), f32x4.mul(step, weight)));
  }
  for (let k = 1; k < Settings.checkInterval; k++) {
    countIteration(stride);
    sweep<Width, PrimalStep>(true, Block.columns, Block.y, Block.xReflected);
    sweep<Width, DualStep>(false, Block.linearRows, Block.xReflected, 0);
    if (Block.cones > 0) for (let group: usize = 0; group < stride; group += GROUP) stepConeDuals(group);
  }
  countIteration(stride);
  return checkedStep<Width>();
}

/** Iterates until one of the `active` lanes stops, for at most `checks` intervals. Lanes are bits. */
export function run(active: i32, checks: i32): i32 {
  let stopped = 0;
  for (; checks > 0 && stopped === 0; checks--) {
    if (Block.stride === GROUP) stopped = runInterval<u8>() & active;
    else if (Block.stride === 2 * GROUP) stopped = runInterval<u16>() & active;
    else stopped = runInterval<u32>() & active;
  }
  return stopped;
}
