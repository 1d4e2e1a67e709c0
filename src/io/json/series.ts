import type { Problem } from '../../djc/problem.js';
import { parseJsonModel } from './read.js';
import { Template } from './template.js';

/** A template costs about as much as reading this many models, so it is made only after so many have looked alike. */
const FIRST_PATIENCE: number = 3;
/** A template takes some ten times the memory of its text, so a longer one gets none. */
const LONGEST_TEXT: number = 1 << 22;

/** Only a hint, but one that costs nothing. */
function looksAlike(a: Problem, b: Problem): boolean {
  return (
    a.variableNames.length === b.variableNames.length &&
    a.constraints.count === b.constraints.count &&
    a.disjunctions.conditions.count === b.disjunctions.conditions.count &&
    a.variableNames.every((name, j) => name === b.variableNames[j])
  );
}

/** Reads the JSON models of a batch. Each is what `parseJsonModel` gives, but a run of one structure is parsed once. */
export class JsonSeries {
  private template: Template | undefined;
  private last: Problem | undefined;
  /** How many models in a row have looked alike and fitted no template, and how many it takes to make one. */
  private alike: number = 0;
  private patience: number = FIRST_PATIENCE;

  read(text: string, name: string, line: number): Problem {
    const filled = this.template?.read(text);
    if (filled) {
      this.patience = Math.max(FIRST_PATIENCE, this.patience - 1);
      this.alike = 0;
      return filled;
    }
    const problem = parseJsonModel(text, name, line);
    if (text.length > LONGEST_TEXT) return problem;
    this.alike = this.last && looksAlike(this.last, problem) ? this.alike + 1 : 1;
    this.last = problem;
    if (this.alike > this.patience) {
      this.template = Template.of(text, problem);
      this.patience *= 2;
      this.alike = 0;
    }
    return problem;
  }
}
