import { quote } from '../djc/errors.js';
import type { Draft } from './assemble/draft.js';
import { appearance } from './text/typography.js';

/**
 * Some writers give a bound or type to a variable that no row has. One that differs from a variable in use only in case,
 * dashes or blanks is more likely misspelt, and is refused. `unused` maps such columns to their offsets.
 */
export function refuseLookalikes(draft: Draft, unused: ReadonlyMap<number, number>): void {
  if (unused.size === 0) return;
  const { variableNames } = draft.builder;
  const looks = new Map(Array.from(unused.keys(), (column) => [appearance(variableNames[column]), column]));
  variableNames.forEach((name, used) => {
    const column = unused.has(used) ? undefined : looks.get(appearance(name));
    if (column === undefined) return;
    draft.source.fail(
      unused.get(column),
      `${draft.nameOf(column)} is in no row, and looks like ${quote(name)} misspelt`,
    );
  });
}
