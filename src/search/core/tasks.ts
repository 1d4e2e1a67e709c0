// Reads disjunctions as pairs of tasks that may not overlap, if both take place.
import type { Minimisation } from '../../djc/minimisation.js';
import { type SparseRows, transpose } from '../../djc/rows.js';
import type { Bounds } from '../../relax/formulation.js';

/** A start, and the side of a 0-1 variable that is set if the task takes place; −1 if it always does. */
export interface Occurrence {
  readonly variable: number;
  readonly guard: number;
}

/** Of two tasks, the one that comes second starts at least the first one's gap after it. */
export interface Conflict {
  readonly tasks: readonly [Occurrence, Occurrence];
  readonly gaps: readonly [number, number];
}

/** `after ≥ before + gap` */
interface Precedence {
  readonly before: number;
  readonly after: number;
  readonly gap: number;
}

function precedenceOf({ disjunctions }: Minimisation, term: number): Precedence | undefined {
  const { start, index, value, lower, upper } = disjunctions.conditions;
  for (let row = disjunctions.conditionStart[term]; row < disjunctions.conditionStart[term + 1]; row++) {
    const e = start[row];
    if (start[row + 1] - e !== 2 || value[e + 1] !== -value[e]) continue;
    const plus = index[value[e] > 0 ? e : e + 1];
    const minus = index[value[e] > 0 ? e + 1 : e];
    if (lower[row] >= 0) return { before: minus, after: plus, gap: lower[row] / Math.abs(value[e]) };
    if (upper[row] <= 0) return { before: plus, after: minus, gap: (0 - upper[row]) / Math.abs(value[e]) };
  }
  return undefined;
}

export class TaskFinder {
  private byColumn: SparseRows | undefined;

  constructor(
    private readonly model: Minimisation,
    private readonly root: Bounds,
  ) {}

  /** `allowed` gives the terms of a disjunction that are left. */
  conflicts(allowed: (d: number) => number[]): Conflict[] {
    const found: { pair: Precedence[]; guards: number[] }[] = [];
    /** How often a guard has been seen beside a start. */
    const seen = new Map<number, number>();
    const key = (guard: number, { after }: Precedence): number => guard * this.root.length + after;
    for (let d = 0; d < this.model.disjunctions.count; d++) {
      const terms = allowed(d);
      if (terms.length > 4) continue;
      const precedences = terms.map((term) => precedenceOf(this.model, term));
      const isOrder = precedences.map((each) => each !== undefined && !this.isBinary(each.after));
      const pair = precedences.filter((_, k) => isOrder[k]) as Precedence[];
      if (pair.length !== 2 || pair[0].after === pair[1].after) continue;
      for (const guards of this.closingGuards(terms.filter((_, k) => !isOrder[k]))) {
        found.push({ pair, guards });
        for (const guard of guards)
          for (const each of pair) seen.set(key(guard, each), (seen.get(key(guard, each)) ?? 0) + 1);
      }
    }
    return found.flatMap(({ pair, guards }): Conflict[] => {
      const fit = (a: number, b: number): number =>
        (a < 0 ? 0 : seen.get(key(a, pair[0]))!) + (b < 0 ? 0 : seen.get(key(b, pair[1]))!);
      const [a = -1, b = -1] = guards;
      const [first, second] = fit(a, b) >= fit(b, a) ? [a, b] : [b, a];
      const tasks = [
        { variable: pair[0].after, guard: first },
        { variable: pair[1].after, guard: second },
      ] as const;
      const gaps = [
        pair[1].gap + this.lag(tasks[0], pair[1].before),
        pair[0].gap + this.lag(tasks[1], pair[0].before),
      ] as const;
      return gaps[0] > 0 && gaps[1] > 0 ? [{ tasks, gaps }] : [];
    });
  }

  private isBinary(j: number): boolean {
    const { integer, lower, upper } = this.model;
    return integer[j] === 1 && lower[j] === 0 && upper[j] === 1;
  }

  /** Each setting of at most two 0-1 variables under which none of these terms holds, as the sides that are set. */
  private closingGuards(terms: readonly number[]): number[][] {
    const { conditionStart, conditions } = this.model.disjunctions;
    const { start, index, value, lower, upper } = conditions;
    const variables = [
      ...new Set(terms.flatMap((t) => [...index.subarray(start[conditionStart[t]], start[conditionStart[t + 1]])])),
    ];
    if (variables.length > 2 || !variables.every((j) => this.isBinary(j))) return [];
    const fails = (term: number, bits: number): boolean => {
      for (let i = conditionStart[term]; i < conditionStart[term + 1]; i++) {
        let sum = 0;
        for (let e = start[i]; e < start[i + 1]; e++) sum += value[e] * ((bits >> variables.indexOf(index[e])) & 1);
        if (sum < lower[i] - 1e-3 || sum > upper[i] + 1e-3) return true;
      }
      return false;
    };
    const settings: number[][] = [];
    for (let bits = 0; bits < 1 << variables.length; bits++) {
      if (terms.every((term) => fails(term, bits)))
        settings.push(variables.map((j, k) => 2 * j + 1 - ((bits >> k) & 1)));
    }
    return settings;
  }

  /** The least by which a variable, such as its end, lies after a task's start. −Infinity if no row says. */
  private lag({ variable, guard }: Occurrence, later: number): number {
    if (later === variable) return 0;
    const { constraints, cost } = this.model;
    const { start, index, value } = constraints;
    const byColumn = (this.byColumn ??= transpose(constraints, cost.length));
    let best = -Infinity;
    for (let at = byColumn.start[later]; at < Math.min(byColumn.start[later + 1], byColumn.start[later] + 10); at++) {
      const [row, own] = [byColumn.index[at], byColumn.value[at]];
      let least = (own > 0 ? constraints.lower : constraints.upper)[row] / own;
      let isTied = false;
      for (let e = start[row]; e < start[row + 1]; e++) {
        const [j, factor] = [index[e], -value[e] / own];
        if (j === variable && factor === 1) isTied = true;
        else if (guard >= 0 && j === guard >> 1) least += factor * (1 - (guard & 1));
        else if (j !== later) least += Math.abs(factor) * this.root[factor > 0 ? 2 * j : 2 * j + 1];
      }
      if (isTied && least > best) best = least;
    }
    return best;
  }
}
