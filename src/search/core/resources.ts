import type { Conflict, Occurrence } from './tasks.js';

/** Tasks of which no two that take place come closer than the earlier one's length. */
export interface Resource {
  readonly tasks: Occurrence[];
  readonly lengths: number[];
}

/** Comparisons that the cover by cliques may make. */
const MOST_LOOKS: number = 3e6;
/** A task in this many resources starts no more, since each one costs every round of propagation. */
const MOST_MEMBERSHIPS: number = 2;

/** Covers the conflicts with cliques, greedily. Each of three or more tasks is a resource. */
export function findResources(conflicts: readonly Conflict[]): Resource[] {
  const tasks: Occurrence[] = [];
  const numbers = new Map<string, number>();
  /** `gaps[a].get(b)` is how long after a that b comes, if it comes after it. */
  const gaps: Map<number, number>[] = [];
  const numberOf = (task: Occurrence): number => {
    const key = `${task.variable} ${task.guard}`;
    if (!numbers.has(key)) {
      numbers.set(key, tasks.push(task) - 1);
      gaps.push(new Map());
    }
    return numbers.get(key)!;
  };
  for (const conflict of conflicts) {
    const [a, b] = conflict.tasks.map(numberOf);
    gaps[a].set(b, conflict.gaps[0]);
    gaps[b].set(a, conflict.gaps[1]);
  }
  const gap = (a: number, b: number): number => gaps[a].get(b) ?? 0;
  const covered = gaps.map(() => new Set<number>());
  const resources: Resource[] = [];
  const memberships = gaps.map(() => 0);
  let looks = 0;
  gaps.forEach((partners, a) => {
    const longestFirst = [...partners.keys()].toSorted(
      (b, c) => memberships[b] - memberships[c] || gap(c, a) - gap(b, a),
    );
    for (const b of longestFirst) {
      if (covered[a].has(b) || looks > MOST_LOOKS || memberships[a] >= MOST_MEMBERSHIPS) continue;
      const clique = [a, b];
      for (const c of longestFirst) if (clique.every((member) => gap(c, member) > 0)) clique.push(c);
      looks += clique.length * longestFirst.length;
      const lengths = clique.map((member) => {
        let length = Infinity;
        memberships[member]++;
        for (const other of clique) {
          covered[member].add(other);
          if (other !== member) length = Math.min(length, gap(member, other));
        }
        return length;
      });
      if (clique.length > 2) resources.push({ tasks: clique.map((member) => tasks[member]), lengths });
    }
  });
  return resources;
}
