// Which variables a table of results shows.
import { OptionError, quote } from '../djc/errors.js';
import { ownCounts } from '../djc/origins.js';
import type { Problem } from '../djc/problem.js';
import { objectiveName } from '../report/answer.js';

/** The objectives, if there are several, then the named terms, unless they are left out, and then the variables. */
export function namesOf(problem: Problem, withTerms: boolean = true): string[] {
  const objectives = problem.priorities?.levels.map(({ name }, level) => objectiveName(name, level)) ?? [];
  const terms = (withTerms && problem.logic?.terms.map(({ name }) => name)) || [];
  return [...new Set([...objectives, ...terms, ...problem.variableNames.slice(0, ownCounts(problem).variables)])];
}

/** Splits at the commas that are not inside brackets, as that of `pick[0,1]` is. */
function splitList(list: string): string[] {
  const items = [''];
  let depth = 0;
  for (const character of list) {
    if ('[('.includes(character)) depth++;
    if ('])'.includes(character)) depth--;
    if (character === ',' && depth <= 0) items.push('');
    else items[items.length - 1] += character;
  }
  return items.map((item) => item.trim()).filter(Boolean);
}

/** Whether the pieces of a pattern, which had `*` between them, make up the name. */
function fits(name: string, pieces: readonly string[]): boolean {
  if (!name.startsWith(pieces[0])) return false;
  let from = pieces[0].length;
  for (const piece of pieces.slice(1, -1)) {
    const at = name.indexOf(piece, from);
    if (at < 0) return false;
    from = at + piece.length;
  }
  return name.slice(from).endsWith(pieces.at(-1)!);
}

/**
 * The names that the lists of `--variables` pick out of `known`: by themselves, as the entries of a vector, or by a
 * pattern. If `known` is not `complete`, a name that it lacks is kept, since a later model may have it.
 */
export function pickNames(lists: readonly string[], known: readonly string[], complete: boolean): string[] {
  const exact = new Set(known);
  function pick(item: string): string[] {
    if (exact.has(item)) return [item];
    const pieces = item.split('*');
    const patterns =
      pieces.length > 1
        ? [pieces]
        : [
            [`${item}[`, ']'],
            [`${item}(`, ')'],
          ];
    const found = known.filter((name) => patterns.some((pattern) => fits(name, pattern)));
    if (found.length > 0) return found;
    if (!complete && pieces.length === 1) return [item];
    const some = known.slice(0, 5).map(quote).join(', ') + (known.length > 5 ? ', …' : '');
    const model = complete ? 'the model' : 'the first model';
    throw new OptionError(`--variables: ${model} has no variable ${quote(item)}; it has ${some || 'none'}`);
  }
  return [...new Set(lists.flatMap((list) => (exact.has(list) ? [list] : splitList(list).flatMap(pick))))];
}
