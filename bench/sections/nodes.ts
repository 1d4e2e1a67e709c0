import { createRequire } from 'node:module';
import type { Highs } from 'highs';
import { createSimdEngine } from '../../src/cpu/engine.js';
import { problemFromJson } from '../../src/djc/json/read.js';
import type { Engine, Iterate } from '../../src/relax/engine.js';
import { allowedTerms, setValue } from '../../src/relax/formulation.js';
import type { Bounds } from '../../src/relax/formulation.js';
import type { Accuracy, Relaxation } from '../../src/relax/relaxation.js';
import { control, dispatch, type FamilyModel, piecewise } from '../families/index.js';
import { rootRelaxation } from '../hulls.js';
import { factor, figure, tableHead, tableRow, verdict } from '../markdown.js';

const ACCURACY: number = 1e-4;
const TARGET: number = 5;
const MODELS: number = 8;
/** Levels of the tree, and the most nodes on each. */
const LEVELS: number = 10;
const WIDTH: number = 64;
const LARGEST_ITERATION_RATIO: number = 12;

interface SampleNode {
  readonly bounds: Bounds;
  readonly parent?: SampleNode;
  optimum: number;
  iterate?: Iterate;
}

interface Tally {
  nodes: number;
  reached: number;
  iterations: number;
  simd: number;
  highs: number;
}

/** Excludes the heaviest term of the most evenly split disjunction in one child, and all its others in the second. */
function childrenOf(relaxation: Relaxation, parent: SampleNode): SampleNode[] {
  const { formulation, hull } = relaxation;
  let best: { terms: number[]; heaviest: number; weight: number } | undefined;
  for (const d of hull.open) {
    const terms = allowedTerms(formulation, parent.bounds, d);
    const heaviest = terms.toSorted((a, b) => relaxation.weightOf(b) - relaxation.weightOf(a))[0];
    const weight = relaxation.weightOf(heaviest);
    if (terms.length > 1 && weight < (best?.weight ?? 0.999)) best = { terms, heaviest, weight };
  }
  if (!best) return [];
  const { terms, heaviest } = best;
  return [[heaviest], terms.filter((t) => t !== heaviest)].map((excluded) => {
    const bounds = parent.bounds.slice();
    for (const t of excluded) bounds[formulation.termSide[t] ^ 1] = setValue(formulation.termSide[t] ^ 1);
    const left = terms.filter((t) => !excluded.includes(t));
    if (left.length === 1) bounds[formulation.termSide[left[0]]] = setValue(formulation.termSide[left[0]]);
    return { bounds, parent, optimum: Infinity };
  });
}

/** Grows a tree level by level with HiGHS, each node from its parent's basis, and times the solves below the root. */
function growWithHighs(highs: Highs, relaxation: Relaxation, bounds: Bounds, tally: Tally): SampleNode[][] {
  const { program, offset } = relaxation.hull;
  const { rows, cost } = program;
  const size = { numCols: cost.length, numRows: rows.count };
  const matrix = { ...size, format: 'csr' as const, starts: rows.start, indices: rows.index, values: rows.value };
  return highs.withModel((model) => {
    model.options.set({ output_flag: false, solver: 'simplex', presolve: 'off' });
    const sides = { colLower: program.lower, colUpper: program.upper, rowLower: rows.lower, rowUpper: rows.upper };
    model.passModel({ ...size, ...sides, colCost: cost, matrix, offset });
    const bases = new Map<SampleNode, ReturnType<typeof model.getBasis>>();
    const levels: SampleNode[][] = [];
    for (let level: SampleNode[] = [{ bounds, optimum: Infinity }]; level.length > 0 && levels.length < LEVELS;) {
      const next: SampleNode[] = [];
      for (const node of level) {
        relaxation.select(node.bounds);
        const started = performance.now();
        model.changeColsBounds(
          { kind: 'range', from: 0, to: cost.length - 1 },
          relaxation.box.lower,
          relaxation.box.upper,
        );
        if (node.parent) model.setBasis(bases.get(node.parent)!);
        if (model.run().modelStatus !== highs.constants.modelStatus.optimal) continue;
        node.optimum = model.getObjectiveValue();
        if (node.parent) tally.highs += performance.now() - started;
        bases.set(node, model.getBasis());
        relaxation.x.set(model.getSolution().colValue);
        next.push(...childrenOf(relaxation, node));
      }
      levels.push(level.filter(({ optimum }) => optimum < Infinity));
      level = next.slice(0, WIDTH);
    }
    return levels;
  });
}

/** Bounds the same levels with the engine, each node from its parent's iterate until its bound is within the accuracy. */
async function boundWithEngine(
  engine: Engine,
  relaxation: Relaxation,
  levels: SampleNode[][],
  tally: Tally,
): Promise<void> {
  for (const level of levels) {
    const started = performance.now();
    const lanes = level.map(({ bounds, parent, optimum }) => {
      const cutoff = optimum - ACCURACY * Math.abs(optimum);
      const accuracy: Accuracy = { cutoff, tolerance: -1, gapShare: 0, residual: 0, maxIterations: 20_000 };
      relaxation.select(bounds);
      return relaxation.lane(parent?.iterate ?? relaxation.coldStart(), accuracy);
    });
    const results = await engine.solve(relaxation.scaling.lp, lanes);
    const reached = level.filter((node, k) => {
      node.iterate = results[k];
      relaxation.select(node.bounds);
      relaxation.accept(results[k].x, results[k].y);
      return relaxation.verify() >= node.optimum - ACCURACY * Math.abs(node.optimum);
    });
    if (level === levels[0]) continue;
    tally.simd += performance.now() - started;
    tally.nodes += level.length;
    tally.reached += reached.length;
    for (const { iterations } of results) tally.iterations += iterations;
  }
}

/** Microseconds for one iteration of one LP in a full block: the best of a few runs. */
async function iterationCost(engine: Engine, model: FamilyModel): Promise<number> {
  const { relaxation } = rootRelaxation(problemFromJson(model));
  const endless: Accuracy = { cutoff: Infinity, tolerance: -1, gapShare: 0, residual: 0, maxIterations: 2048 };
  const lanes = Array.from({ length: engine.capacity }, () => relaxation.lane(relaxation.coldStart(), endless));
  let least = Infinity;
  for (let run = 0; run < 7; run++) {
    const started = performance.now();
    const results = await engine.solve(relaxation.scaling.lp, lanes);
    least = Math.min(least, (1000 * (performance.now() - started)) / (lanes.length * results[0].iterations));
  }
  return least;
}

/** Node bounds per second of the SIMD engine beside warm-started HiGHS, and how an iteration's cost grows with size. */
export async function nodeBounds(): Promise<void> {
  const highs: Highs = await createRequire(import.meta.url)('highs')();
  const engine = await createSimdEngine();
  const columns = [
    'Family',
    'Nodes',
    'Within 1e-4',
    'Iterations each',
    'SIMD per s',
    'HiGHS per s',
    'Ratio',
    `At least ${TARGET}×`,
  ];
  console.log(tableHead(columns));
  for (const [name, family] of Object.entries({ dispatch, piecewise, control })) {
    const measure = async (): Promise<Tally> => {
      const tally = { nodes: 0, reached: 0, iterations: 0, simd: 0, highs: 0 };
      for (let k = 0; k < MODELS; k++) {
        const { relaxation, bounds } = rootRelaxation(problemFromJson(family(1 + (k % 4), 900 + k)));
        await boundWithEngine(engine, relaxation, growWithHighs(highs, relaxation, bounds, tally), tally);
      }
      return tally;
    };
    // The first pass warms both up.
    await measure();
    const { nodes, reached, iterations, simd, highs: simplex } = await measure();
    const [ours, theirs] = [(1000 * reached) / simd, (1000 * nodes) / simplex];
    const counts = [String(nodes), String(reached), figure(iterations / nodes)];
    console.log(
      tableRow([
        name,
        ...counts,
        figure(ours),
        figure(theirs),
        factor(ours / theirs),
        verdict(ours >= TARGET * theirs),
      ]),
    );
  }
  const [small, large] = [
    await iterationCost(engine, dispatch(1, 900)),
    await iterationCost(engine, dispatch(1, 900, 100, 8)),
  ];
  console.log(
    `\nAn iteration on dispatch costs ${figure(small)} µs, and ${figure(large)} µs at ten times the size: ` +
      `${factor(large / small)}. At most ${LARGEST_ITERATION_RATIO}×: ${verdict(large <= LARGEST_ITERATION_RATIO * small)}.`,
  );
}
