import type { Minimisation } from '../../djc/minimisation.js';
import { RowsBuilder, type SparseRows, transpose } from '../../djc/rows.js';
import type { Part } from '../../presolve/parts.js';

/** A row links a variable to at most this many of its others, so that one long row does not make all neighbours. */
const MOST_LINKS: number = 6;
const LONG_ROW: number = 3 * MOST_LINKS;
const MOST_CLUSTERS: number = 6;

/** Which choices are near each other. A choice is a disjunction, or after those a variable. */
export class ChoiceGraph {
  /** The variables of each disjunction, and then of each constraint. */
  private readonly members: SparseRows;
  private readonly memberships: SparseRows;
  private state: number = 1;

  constructor(private readonly model: Minimisation) {
    const { constraints, disjunctions, cost } = model;
    const { termStart, conditionStart, conditions } = disjunctions;
    const members = new RowsBuilder();
    for (let d = 0; d < disjunctions.count; d++) {
      const end = conditions.start[conditionStart[termStart[d + 1]]];
      for (let e = conditions.start[conditionStart[termStart[d]]]; e < end; e++) members.add(conditions.index[e], 1);
      members.finishRow(0, 0);
    }
    for (let i = 0; i < constraints.count; i++) members.copyRow(constraints, i);
    this.members = members.build();
    this.memberships = transpose(this.members, cost.length);
  }

  /** A whole number below `size`, from a sequence that is the same in every run. */
  random(size: number): number {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) | 0;
    return Math.floor(((this.state >>> 0) / 2 ** 32) * size);
  }

  /** These variables, with every disjunction and constraint that holds any of them. */
  partOf(variables: number[]): Part {
    const { start, index } = this.memberships;
    const { count } = this.model.disjunctions;
    const holders = new Set<number>();
    for (const j of variables) for (let e = start[j]; e < start[j + 1]; e++) holders.add(index[e]);
    const disjunctions = [...holders].filter((holder) => holder < count);
    const rows = [...holders].filter((holder) => holder >= count).map((holder) => holder - count);
    return { variables, rows, disjunctions, cones: [], hasChoices: true };
  }

  /**
   * About `size` variables, in clusters that disjunctions and short rows hold together. Each after the first starts
   * from a long row of an earlier one, if possible at a promising variable.
   */
  clustersFrom(seed: number, size: number, isPromising: (variable: number) => boolean): number[] {
    const { members, memberships } = this;
    const { count } = this.model.disjunctions;
    const taken = new Set<number>();
    const opened = new Set<number>();
    const longRows: number[] = [];
    const largest = size / (2 + this.random(MOST_CLUSTERS));
    const open = (holder: number, queue: number[]): void => {
      const [first, end] = [members.start[holder], members.start[holder + 1]];
      if (opened.has(holder)) return;
      opened.add(holder);
      if (holder >= count && end - first > LONG_ROW) return void longRows.push(holder);
      for (let e = first; e < end; e++) {
        if (this.belongsTo(members.index[e], holder)) take(members.index[e], queue);
        else queue.push(members.index[e]);
      }
    };
    const take = (j: number, queue: number[]): void => {
      if (taken.has(j) || taken.size >= 2 * size) return;
      taken.add(j);
      for (let e = memberships.start[j]; e < memberships.start[j + 1]; e++) open(memberships.index[e], queue);
    };
    for (let next = seed, tries = 0; taken.size < size && tries++ < size;) {
      const queue = [next];
      for (let at = 0, end = taken.size + largest; at < queue.length && taken.size < end; at++) take(queue[at], queue);
      if (longRows.length === 0) next = queue.find((j) => !taken.has(j)) ?? this.random(memberships.count);
      else next = this.pickFrom(longRows[this.random(longRows.length)], (j) => !taken.has(j) && isPromising(j));
    }
    return [...taken];
  }

  /** Whether a variable is in no other disjunction, or for a row in nothing else. The holder is of little use without it. */
  private belongsTo(variable: number, holder: number): boolean {
    const { start, index } = this.memberships;
    const { count } = this.model.disjunctions;
    return start[variable + 1] - start[variable] === 1 || (holder < count && index[start[variable] + 1] >= count);
  }

  /** A variable of a row: one that is wanted, if there is any. */
  private pickFrom(row: number, isWanted: (variable: number) => boolean): number {
    const { start, index } = this.members;
    const length = start[row + 1] - start[row];
    let at = this.random(length);
    for (let left = length; left > 0 && !isWanted(index[start[row] + at]); left--) at = (at + 1) % length;
    return index[start[row] + at];
  }

  /** The choices outward from the seeds, those first, and then any that they do not reach. */
  *around(seeds: readonly number[]): Generator<number> {
    const { members, memberships, model } = this;
    const { count } = model.disjunctions;
    const seen = new Uint8Array(count + model.cost.length);
    const queue: number[] = [];
    const reach = (choice: number): void => {
      if (!seen[choice]) queue.push(choice);
      seen[choice] = 1;
    };
    const follow = (row: number, most: number): void => {
      const length = members.start[row + 1] - members.start[row];
      for (let k = 0; k < Math.min(length, most); k++) {
        reach(count + members.index[members.start[row] + (length > most ? this.random(length) : k)]);
      }
    };
    seeds.forEach(reach);
    for (let at = 0, next = this.random(seen.length); at < seen.length; at++) {
      for (; at === queue.length; next = (next + 1) % seen.length) reach(next);
      const choice = queue[at];
      yield choice;
      if (choice < count) follow(choice, Infinity);
      else {
        for (let e = memberships.start[choice - count]; e < memberships.start[choice - count + 1]; e++) {
          const row = memberships.index[e];
          if (row < count) reach(row);
          else follow(row, members.start[row + 1] - members.start[row] > LONG_ROW ? 1 : MOST_LINKS);
        }
      }
    }
  }
}
