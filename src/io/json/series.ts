import type { Problem } from '../../djc/problem.js';
import { parseJsonModel } from './read.js';
import { Template } from './template.js';

/** A template costs about as much as reading this many models, so it is made only after so many have looked alike. */
const FIRST_PATIENCE: number = 3;
/** A template takes some ten times the memory of its text, so a longer one gets none. */
const LONGEST_TEXT: number = 1 << 22;
/** Structures may take turns. A text that fits none is tried on each, as far as its first difference. */
const MOST_TEMPLATES: number = 6;

/** Tells most structures apart, at little cost. */
function outlineOf({ variableNames, constraints, disjunctions }: Problem): string {
  return `${constraints.count} ${disjunctions.conditions.count} ${variableNames.join()}`;
}

/** Reads the JSON models of a batch. Each is what `parseJsonModel` gives, but a run of one structure is parsed once. */
export class JsonSeries {
  /** The one that was last used comes first. */
  private readonly templates: Template[] = [];
  /** How many models of each outline have fitted no template, and how many it takes to make one. */
  private readonly misses: Map<string, number> = new Map();
  private patience: number = FIRST_PATIENCE;

  read(text: string, name: string, line: number): Problem {
    const filled = this.fill(text);
    if (filled) {
      this.patience = Math.max(FIRST_PATIENCE, this.patience - 1);
      return filled;
    }
    const problem = parseJsonModel(text, name, line);
    if (text.length > LONGEST_TEXT) return problem;
    const outline = outlineOf(problem);
    const misses = (this.misses.get(outline) ?? 0) + 1;
    if (misses === 1 && this.misses.size >= MOST_TEMPLATES) this.misses.clear();
    this.misses.set(outline, misses);
    if (misses > this.patience) {
      this.keep(Template.of(text, problem), text.length);
      this.patience *= 2;
      this.misses.delete(outline);
    }
    return problem;
  }

  private fill(text: string): Problem | undefined {
    const { templates } = this;
    for (let k = 0; k < templates.length; k++) {
      const filled = templates[k].read(text);
      if (!filled) continue;
      templates.unshift(...templates.splice(k, 1));
      return filled;
    }
    return undefined;
  }

  private keep(template: Template | undefined, length: number): void {
    if (!template) return;
    this.templates.unshift(template);
    this.templates.splice(Math.min(MOST_TEMPLATES, Math.floor(LONGEST_TEXT / length)));
  }
}
