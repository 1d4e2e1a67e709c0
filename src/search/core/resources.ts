import type { Disjunctions } from '../../djc/problem.js';

/** Variables of which no two come closer than the earlier one's length. */
export interface Resource {
  readonly variables: number[];
  readonly lengths: number[];
}

/** `after ≥ before + gap` */
interface Precedence {
  readonly before: number;
  readonly after: number;
  readonly gap: number;
}

/** Comparisons that the cover by cliques may make. */
const MOST_LOOKS: number = 3e6;

function precedenceOf({ conditionStart, conditions }: Disjunctions, term: number): Precedence | undefined {
  const { start, index, value, lower, upper } = conditions;
  for (let row = conditionStart[term]; row < conditionStart[term + 1]; row++) {
    const e = start[row];
    if (start[row + 1] - e !== 2 || value[e + 1] !== -value[e]) continue;
    const plus = index[value[e] > 0 ? e : e + 1];
    const minus = index[value[e] > 0 ? e + 1 : e];
    if (lower[row] > 0) return { before: minus, after: plus, gap: lower[row] / Math.abs(value[e]) };
    if (upper[row] < 0) return { before: plus, after: minus, gap: -upper[row] / Math.abs(value[e]) };
  }
  return undefined;
}

/** `gaps.get(a).get(b)` is how long after a that b comes, for each pair of which one must come after the other. */
function twoWayGaps(disjunctions: Disjunctions, allowed: (d: number) => number[]): Map<number, Map<number, number>> {
  const gaps = new Map<number, Map<number, number>>();
  for (let d = 0; d < disjunctions.count; d++) {
    const terms = allowed(d);
    if (terms.length !== 2) continue;
    const first = precedenceOf(disjunctions, terms[0]);
    const second = first && precedenceOf(disjunctions, terms[1]);
    if (!first || first.before !== second?.after || first.after !== second.before) continue;
    for (const { before, after, gap } of [first, second])
      gaps.set(before, (gaps.get(before) ?? new Map()).set(after, gap));
  }
  return gaps;
}

/** Covers the two-way precedences with cliques, greedily. Each of three or more variables is a resource. */
export function findResources(disjunctions: Disjunctions, allowed: (d: number) => number[]): Resource[] {
  const gaps = twoWayGaps(disjunctions, allowed);
  const gap = (a: number, b: number): number => gaps.get(a)?.get(b) ?? 0;
  const covered = new Map([...gaps.keys()].map((a) => [a, new Set<number>()]));
  const resources: Resource[] = [];
  let looks = 0;
  for (const [a, partners] of gaps) {
    const longestFirst = [...partners.keys()].toSorted((b, c) => gap(c, a) - gap(b, a));
    for (const b of longestFirst) {
      if (covered.get(a)!.has(b) || looks > MOST_LOOKS) continue;
      const variables = [a, b];
      for (const c of longestFirst) if (variables.every((member) => gap(c, member) > 0)) variables.push(c);
      looks += variables.length * longestFirst.length;
      const lengths = variables.map((variable) => {
        let length = Infinity;
        for (const other of variables) {
          covered.get(variable)!.add(other);
          if (other !== variable) length = Math.min(length, gap(variable, other));
        }
        return length;
      });
      if (variables.length > 2) resources.push({ variables, lengths });
    }
  }
  return resources;
}
