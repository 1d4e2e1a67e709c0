// The cost of an LP-iteration on each engine, and what a GPU could make of a real batch: node build/bench/engines.js
import { availableParallelism } from 'node:os';
import { pathToFileURL } from 'node:url';
import { Command } from 'commander';
import { createSimdEngine } from '../src/cpu/engine.js';
import { problemFromJson } from '../src/djc/json/read.js';
import type { Problem } from '../src/djc/problem.js';
import { openExactSolver } from '../src/exact/node.js';
import { type GpuEngine, measureCrossover } from '../src/gpu/index.js';
import { VEC4_BYTES } from '../src/gpu/layout.js';
import { packMatrix } from '../src/gpu/matrix.js';
import { NoAdapterError, openGpuEngine } from '../src/gpu/node.js';
import { type Engine, INFINITE, ITERATION, type Lane, type LaneResult, type ScaledLp } from '../src/relax/engine.js';
import { search } from '../src/search/search.js';
import { referenceEngine } from '../test/support/reference-engine.js';
import { positive, runScript } from './arguments.js';
import { control, dispatch, type Family, piecewise } from './families/index.js';
import { total } from './families/random.js';
import { rootRelaxation } from './hulls.js';
import { factor, figure, tableHead, tableRow, verdict } from './markdown.js';
import { type Settings, TARGET_SECONDS } from './settings.js';
import { geometricMean } from './targets.js';

/** The families in which the hull's bound does the work. */
const FAMILIES: Record<string, Family> = { dispatch, piecewise, control };
const HULLS: Record<string, Family> = {
  ...FAMILIES,
  'dispatch × 10': (shape, draw) => dispatch(shape, draw, 200, 4),
};
/** About what a warm node takes. */
const ITERATIONS: number = 32 * ITERATION.checkInterval;
/** Each hull is timed for this share of `seconds`, and for enough turns to get past compiling. */
const TIMING_SHARE: number = 0.5;
const FEWEST_TURNS: number = 3;
const SIMD_TARGET: number = 15;
const LLVMPIPE_TARGET: number = 4;
/** A batch has this many models for each of `seconds`. */
const BATCH_MODELS: number = 16;

/** The GPU of the projection, at its nominal peaks, and the machine around it. */
const PROJECTED = { name: 'NVIDIA GeForce RTX 4090', bytesPerSecond: 1008e9, flopsPerSecond: 82.6e12, threads: 16 };
/** The share of either peak that a sparse kernel is assumed to reach. */
const PROJECTED_EFFICIENCY: number = 0.5;

/** Per lane, with the matrix read once for the four lanes of a tile. Workgroup memory is counted like any other. */
const bytesPerIteration = (lp: ScaledLp): number => (packMatrix(lp).work * VEC4_BYTES) / 4;
/** Two products with the matrix, and the arithmetic of `stepColumn` and `stepRow` in step.wgsl. */
const flopsPerIteration = (lp: ScaledLp): number =>
  4 * lp.rows.value.length + 10 * lp.columns.count + 11 * lp.rows.count;

const iterationsOf = (results: readonly LaneResult[]): number => total(results.map((result) => result.iterations));

/** Each engine's best full wave, uploads, checks and read-backs included. They take turns, to share any noise. */
async function microsecondsPerIteration(all: Engine[], lp: ScaledLp, lane: Lane, seconds: number): Promise<number[]> {
  const best = all.map(() => Infinity);
  const end = performance.now() + 1000 * seconds;
  for (let turn = 0; turn < FEWEST_TURNS || performance.now() < end; turn++) {
    for (const [k, engine] of all.entries()) {
      const lanes = Array.from({ length: engine.capacity }, () => lane);
      const start = performance.now();
      const iterations = iterationsOf(await engine.solve(lp, lanes));
      best[k] = Math.min(best[k], (1000 * (performance.now() - start)) / iterations);
    }
  }
  return best;
}

async function iterationTable(simd: Engine, gpu: GpuEngine | undefined, seconds: number): Promise<void> {
  const rivals = gpu ? [simd, gpu] : [simd];
  const names = ['SIMD', 'WGSL'].slice(0, rivals.length);
  console.log(`µs per LP-iteration, and the gain over the scalar loop. Scalar and SIMD use one core.\n`);
  console.log(tableHead(['Hull', 'Columns', 'Rows', 'Nonzeros', 'Bytes', 'Flops', 'Scalar', ...names]));
  const gains: number[][] = rivals.map(() => []);
  for (const [name, family] of Object.entries(HULLS)) {
    const { relaxation, bounds } = rootRelaxation(problemFromJson(family(1, 1)));
    const { lp } = relaxation.scaling;
    relaxation.select(bounds);
    const never = { cutoff: INFINITE, tolerance: 0, gapShare: 0, residual: -1, maxIterations: ITERATIONS };
    const lane = { ...relaxation.lane(relaxation.coldStart(), never), ...never };
    const [scalar, ...times] = await microsecondsPerIteration(
      [referenceEngine, ...rivals],
      lp,
      lane,
      TIMING_SHARE * seconds,
    );
    const sizes = [lp.columns.count, lp.rows.count, lp.rows.value.length, bytesPerIteration(lp), flopsPerIteration(lp)];
    const cells = [name, ...sizes.map((size) => size.toLocaleString('en-US')), figure(scalar)];
    for (const [k, time] of times.entries()) {
      gains[k].push(scalar / time);
      cells.push(`${figure(time)} (${factor(scalar / time)})`);
    }
    console.log(tableRow(cells));
  }

  const targets = [SIMD_TARGET, gpu?.adapter.includes('llvmpipe') ? LLVMPIPE_TARGET : undefined];
  console.log();
  for (const [k, name] of names.entries()) {
    const [mean, target] = [geometricMean(gains[k]), targets[k]];
    const outcome = target && seconds >= TARGET_SECONDS ? ` Target ${target}×: ${verdict(mean >= target)}.` : '';
    console.log(`- ${name}: ${factor(mean)} the scalar loop, as a geometric mean.${outcome}`);
  }
}

/** What one batch asked of the device and of the host, for each lane. */
interface BatchCost {
  readonly cells: string[];
  readonly lanesPerModel: number;
  /** In seconds. */
  readonly projectedDevice: number;
  readonly engineHost: number;
  readonly searchHost: number;
}

interface Wave {
  readonly lp: ScaledLp;
  readonly results: LaneResult[];
}

/**
 * Solves the models at once on the device. They are then solved again on an engine that replays the recorded answers in
 * no time, which leaves the time that the host spends on search and simplex.
 */
async function measureBatch(gpu: GpuEngine, problems: readonly Problem[]): Promise<BatchCost> {
  const exact = await openExactSolver();
  const recordings: Wave[][] = problems.map(() => []);
  const solveAll = (solveFor: (waves: Wave[]) => Engine['solve']): Promise<unknown> =>
    Promise.all(
      problems.map((problem, k) => {
        const { device, adapter, capacity } = gpu;
        const firstOrder: Engine = { device, adapter, capacity, solve: solveFor(recordings[k]), close: () => {} };
        return search(problem, { firstOrder, exact }, { device });
      }),
    );

  const before = { ...gpu.counters };
  await solveAll((waves) => async (lp, lanes) => {
    const results = await gpu.solve(lp, lanes);
    waves.push({ lp, results });
    return results;
  });
  const start = performance.now();
  await solveAll((waves) => {
    const replay = waves.values();
    return async (_, lanes) => {
      const results = replay.next().value?.results;
      if (results?.length !== lanes.length) throw new Error('a search took another course on the same answers');
      return results;
    };
  });
  const searchMs = performance.now() - start;

  const lanes = gpu.counters.lanes - before.lanes;
  const perLane = (name: keyof typeof before): number => (gpu.counters[name] - before[name]) / lanes;
  const perIteration = (cost: (lp: ScaledLp) => number): number =>
    total(recordings.flat().map(({ lp, results }) => cost(lp) * iterationsOf(results))) / lanes;
  const peakSeconds = Math.max(
    perIteration(bytesPerIteration) / PROJECTED.bytesPerSecond,
    perIteration(flopsPerIteration) / PROJECTED.flopsPerSecond,
  );
  const [engineHost, searchHost] = [perLane('hostMs') / 1000, searchMs / lanes / 1000];
  const traffic = [perIteration(() => 1), perLane('readBacks'), perLane('bytesUp'), perLane('bytesDown')];
  return {
    cells: [lanes / problems.length, ...traffic, 1e6 * engineHost, 1e6 * searchHost].map(figure),
    lanesPerModel: lanes / problems.length,
    projectedDevice: peakSeconds / PROJECTED_EFFICIENCY,
    engineHost,
    searchHost,
  };
}

function printProjection(costs: ReadonlyMap<string, BatchCost>): void {
  const { name, bytesPerSecond, flopsPerSecond, threads } = PROJECTED;
  console.log(
    `\n**A projection, not a measurement**, for an ${name} (${figure(bytesPerSecond / 1e9)} GB/s, ` +
      `${figure(flopsPerSecond / 1e12)} TFLOPS) that is kept full and reaches ${100 * PROJECTED_EFFICIENCY}% of either ` +
      'peak, with every byte taken from its main memory, beside cores as fast as these. The slowest of the device, ' +
      'the thread that feeds it and the searching threads sets the rate.\n',
  );
  const rates = ['Models per second, 1 thread', `${threads} threads`, `Limit at ${threads} threads`];
  console.log(tableHead(['Family', 'Projected device µs per node', ...rates]));
  for (const [family, { lanesPerModel, projectedDevice, engineHost, searchHost }] of costs) {
    const limits = { device: projectedDevice, 'feeding thread': engineHost, search: searchHost / threads };
    const [[limit, slowest]] = Object.entries(limits).toSorted((a, b) => b[1] - a[1]);
    const times = [Math.max(projectedDevice, engineHost + searchHost), slowest];
    const cells = [1e6 * projectedDevice, ...times.map((time) => 1 / (time * lanesPerModel))];
    console.log(tableRow([family, ...cells.map(figure), limit]));
  }
}

async function batchTables(gpu: GpuEngine, seconds: number): Promise<void> {
  const count = Math.ceil(BATCH_MODELS * seconds);
  console.log(
    `\nPer node given to the WGSL engine, with ${count} models solved at once. The host's time caps any GPU's gain.\n`,
  );
  const traffic = ['Iterations', 'Read-backs', 'Bytes up', 'Bytes down'];
  console.log(
    tableHead(['Family', 'Nodes per model', ...traffic, 'Host µs in the engine', 'Host µs in search and simplex']),
  );
  const costs = new Map<string, BatchCost>();
  for (const [name, family] of Object.entries(FAMILIES)) {
    const cost = await measureBatch(
      gpu,
      Array.from({ length: count }, (_, k) => problemFromJson(family(1 + (k % 4), k))),
    );
    console.log(tableRow([name, ...cost.cells]));
    costs.set(name, cost);
  }
  printProjection(costs);
}

async function describeGpu(gpu: GpuEngine, simd: Engine): Promise<string> {
  const { shape, tiles } = gpu.tuning;
  const kind = gpu.software ? `a software adapter on ${availableParallelism()} cores, not a GPU` : 'a GPU';
  const { nonzeros } = await measureCrossover(gpu, simd);
  const crossover = nonzeros < Infinity ? `from ${figure(nonzeros)} lanes × nonzeros in flight` : 'at no load';
  return (
    `WGSL runs on ${gpu.adapter}, ${kind}, with ${shape.threads} threads to a tile${shape.lockstep ? ' in lockstep' : ''}; ` +
    `${tiles} tiles fill it. It beats one core of SIMD ${crossover}.\n`
  );
}

/** Prints the tables. Without an adapter, WGSL is left out and the reason given. */
export async function engines({ seconds }: Pick<Settings, 'seconds'>): Promise<void> {
  const simd = await createSimdEngine();
  const gpu = await openGpuEngine().catch((error: unknown) => {
    if (!(error instanceof NoAdapterError)) throw error;
    console.log('WGSL is left out: there is no WebGPU adapter. `hullbound devices` says how to get one.\n');
    return undefined;
  });
  try {
    if (gpu) console.log(await describeGpu(gpu, simd));
    await iterationTable(simd, gpu, seconds);
    if (gpu) await batchTables(gpu, seconds);
  } finally {
    gpu?.close();
    simd.close();
  }
}

if (process.argv[1] && import.meta.url === pathToFileURL(process.argv[1]).href) {
  await runScript(
    new Command('node build/bench/engines.js')
      .description('Time an LP-iteration on each engine. HULLBOUND_ADAPTER selects the adapter.')
      .option('--seconds <seconds>', 'scales the timings and the batches', positive, TARGET_SECONDS)
      .action(engines),
  );
}
