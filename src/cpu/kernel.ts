import { fromBase64 } from '../djc/base64.js';
import { kernelBase64 } from '../generated/kernel.js';
import { INFINITE, ITERATION } from '../relax/engine.js';

/** The exports of assembly/index.ts, where each is described. Addresses are in bytes. */
export interface Kernel {
  readonly memory: WebAssembly.Memory;
  configure(...settings: number[]): void;
  claim(bytes: number): number;
  reserve(columns: number, rows: number, entries: number, linearRows: number, cones: number): number;
  staging(): number;
  setWidth(lanes: number): void;
  clear(): void;
  startLane(
    lane: number,
    weight: number,
    cutoff: number,
    tolerance: number,
    gapShare: number,
    residual: number,
    maxIterations: number,
  ): void;
  readLane(lane: number): number;
  weightOf(lane: number): number;
  iterationsOf(lane: number): number;
  moveLane(from: number, to: number): void;
  narrow(lanes: number): void;
  run(active: number, checks: number): number;
  spreadPrimal(matrix: number, vectors: number, apart: number, tau: number, keep: number, last: boolean): void;
  spreadDual(matrix: number, vectors: number, apart: number, sigma: number, keep: number, last: boolean): void;
}

export async function loadKernel(): Promise<Kernel> {
  const bytes = fromBase64(kernelBase64);
  const kernel = (await WebAssembly.instantiate(bytes)).instance.exports as unknown as Kernel;
  const { step, checkInterval, sufficientDecay, necessaryDecay, longestRun, weightChange, weightLimit, leastMove } =
    ITERATION;
  kernel.configure(
    step,
    checkInterval,
    sufficientDecay,
    necessaryDecay,
    longestRun,
    weightChange,
    weightLimit,
    leastMove,
    INFINITE,
  );
  return kernel;
}
