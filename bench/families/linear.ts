// Seeded plain LPs of any size, for the first-order solve of one LP. `scale` multiplies the number of columns.
import { RowsBuilder } from '../../src/djc/rows.js';
import type { LinearProgram } from '../../src/relax/large/linear-program.js';
import { Random, times, total } from './random.js';

type Entry = readonly [column: number, value: number];

export class LpDraft {
  private readonly columns: (readonly [lower: number, upper: number, cost: number])[] = [];
  private readonly rows: RowsBuilder = new RowsBuilder();

  column(lower: number, upper: number, cost: number): number {
    return this.columns.push([lower, upper, cost]) - 1;
  }

  row(entries: readonly Entry[], lower: number, upper: number): void {
    for (const [column, value] of entries) this.rows.add(column, value);
    this.rows.finishRow(lower, upper);
  }

  build(): LinearProgram {
    const [lower, upper, cost] = [0, 1, 2].map((k) => Float64Array.from(this.columns, (column) => column[k]));
    return { lower, upper, cost, rows: this.rows.build() };
  }
}

const ones = (columns: readonly number[]): Entry[] => columns.map((j) => [j, 1]);
const grown = (count: number, factor: number): number => Math.max(2, Math.round(count * factor));

/** Goods share the capacities of a grid's arcs, and may pay to bypass it. */
function flow(seed: number, scale: number): LinearProgram {
  const random = new Random(seed);
  const draft = new LpDraft();
  const side = grown(24, Math.cbrt(scale));
  const nodes = side * side;
  const edges = times(nodes, (v) => [...(v % side < side - 1 ? [v + 1] : []), ...(v + side < nodes ? [v + side] : [])]);
  const arcs = edges.flatMap((ends, v) => ends.flatMap((w) => [[v, w] as const, [w, v] as const]));
  const costs = arcs.map(() => random.real(1, 5));
  const shared = arcs.map((): number[] => []);
  for (let good = grown(45, Math.cbrt(scale)); good > 0; good--) {
    const from = random.integer(0, nodes - 1);
    const to = (from + random.integer(1, nodes - 1)) % nodes;
    const amount = random.integer(20, 60);
    const net = times(nodes, (): Entry[] => []);
    const link = (v: number, w: number, price: number): number => {
      const j = draft.column(0, amount, price);
      net[v].push([j, 1]);
      net[w].push([j, -1]);
      return j;
    };
    for (const [a, [v, w]] of arcs.entries()) shared[a].push(link(v, w, costs[a]));
    link(from, to, 10 * side);
    for (const [v, row] of net.entries()) {
      const supply = v === from ? amount : v === to ? -amount : 0;
      draft.row(row, supply, supply);
    }
  }
  for (const columns of shared) draft.row(ones(columns), -Infinity, random.integer(10, 40));
  return draft.build();
}

/** Plants supply customers in the plane. No shipment has an upper bound of its own. */
function transport(seed: number, scale: number): LinearProgram {
  const random = new Random(seed);
  const draft = new LpDraft();
  const place = (): number[] => [random.real(0, 100), random.real(0, 100)];
  const plants = times(grown(200, Math.sqrt(scale)), place);
  const customers = times(grown(500, Math.sqrt(scale)), place);
  const shipped = plants.map(([x, y]) =>
    customers.map(([u, v]) => draft.column(0, Infinity, Math.hypot(x - u, y - v))),
  );
  const needs = customers.map(() => random.integer(10, 90));
  for (const [k, need] of needs.entries()) draft.row(ones(shipped.map((row) => row[k])), need, need);
  const share = total(needs) / plants.length;
  for (const row of shipped) draft.row(ones(row), -Infinity, Math.ceil(share * random.real(1, 1.3)));
  return draft.build();
}

/** The relaxation of a weighted set cover. */
function cover(seed: number, scale: number): LinearProgram {
  const random = new Random(seed);
  const draft = new LpDraft();
  const sets = times(grown(50_000, scale), () => draft.column(0, 1, random.integer(1, 100)));
  for (let element = grown(10_000, scale); element > 0; element--) {
    draft.row(ones([...new Set(times(30, () => random.integer(0, sets.length - 1)))]), 1, Infinity);
  }
  return draft.build();
}

/** Products share machines over 50 periods, with stock and late delivery: a staircase with coefficients of many sizes. */
function planning(seed: number, scale: number): LinearProgram {
  const random = new Random(seed);
  const draft = new LpDraft();
  const periods = 50;
  const products = grown(500, scale);
  const machines = grown(40, scale);
  const loads = times(machines * periods, (): Entry[] => []);
  const needed = times(machines, () => 0);
  for (let product = 0; product < products; product++) {
    const usual = 10 ** random.real(0, 3);
    const value = random.real(50, 150) / usual;
    const routes = times(2, () => [random.integer(0, machines - 1), random.real(0.5, 2) / usual]);
    for (const [machine, hours] of routes) needed[machine] += (hours * usual) / 2;
    let before: Entry[] = [];
    for (let t = 0; t < periods; t++) {
      const made = routes.map(([machine, hours]) => {
        const j = draft.column(0, Infinity, value * random.real(0.9, 1.1));
        loads[machine * periods + t].push([j, hours]);
        return j;
      });
      const stock = draft.column(0, Infinity, 0.02 * value);
      const late = draft.column(0, Infinity, (t + 1 < periods ? 0.3 : 5) * value);
      const demand = usual * random.real(0, 2) * (1 + 0.5 * Math.sin(t / 4));
      draft.row([...ones(made), ...before, [stock, -1], [late, 1]], demand, demand);
      before = [
        [stock, 1],
        [late, -1],
      ];
    }
  }
  for (const [k, load] of loads.entries()) draft.row(load, -Infinity, needed[Math.floor(k / periods)]);
  return draft.build();
}

/** A least-absolute-deviations fit to sparse data. The coefficients are free. */
function fit(seed: number, scale: number): LinearProgram {
  const random = new Random(seed);
  const draft = new LpDraft();
  const truth = times(grown(2000, scale), () => random.real(-3, 3));
  for (let k = 0; k < truth.length; k++) draft.column(-Infinity, Infinity, 0);
  for (let sample = grown(20_000, scale); sample > 0; sample--) {
    const features = times(6, (): Entry => [random.integer(0, truth.length - 1), random.real(-1, 1)]);
    const seen = total(features.map(([j, value]) => value * truth[j])) + random.real(-1, 1) ** 3;
    draft.row([...features, [draft.column(0, Infinity, 1), 1], [draft.column(0, Infinity, 1), -1]], seen, seen);
  }
  return draft.build();
}

export const linearFamilies = { flow, transport, cover, planning, fit };
