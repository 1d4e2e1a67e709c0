import type { Draft } from '../assemble/draft.js';
import { DASHES, WIDE_BLANKS } from '../text/typography.js';
import type { Lexer } from './lexer.js';

interface Suspect {
  readonly at: number;
  uses: number;
}

const CALL: RegExp = /^(?:__\w+|abs|sqrt|exp|log|ln|sin|cos|tan|min|max|pow|floor|ceil)?\((.*)\)$/i;
const SUSPECT: RegExp = /[^ -~]|[/;,()]|^[\d.]/;
const JOINT: RegExp = new RegExp(`[${DASHES}${WIDE_BLANKS}＋×·⋅∗÷²³≤≥/;]|,(?![^[(]{0,255}[\\])])`);
const FACTOR: RegExp = /^[\p{N}.]+/u;

/**
 * Names that may be arithmetic which the format does not have: `x–y`, `x/2`, `x²`, `abs(x)`, `2 (x + y)`. A name is never
 * split, so one that is made of the model's other variables is refused, unless its further use shows it to be a name.
 */
export class Doubts {
  private readonly draft: Draft;
  private readonly lexer: Lexer;
  private readonly suspects: Map<number, Suspect> = new Map();
  /** The column of the last name that opened a bracket and did not close it. */
  private unclosed: number | undefined;

  constructor(draft: Draft, lexer: Lexer) {
    this.draft = draft;
    this.lexer = lexer;
  }

  noteNew(column: number, name: string, at: number): void {
    if (!SUSPECT.test(name) || (this.lexer.dialect.generated && !FACTOR.test(name))) return;
    if (FACTOR.test(name) || JOINT.test(name) || CALL.test(name)) this.suspects.set(column, { at, uses: 1 });
    const balance = name.split('(').length - name.split(')').length;
    if (balance > 0) this.unclosed = column;
    if (balance >= 0 || this.unclosed === undefined) return;
    const names = `${this.draft.nameOf(this.unclosed)} and ${this.draft.nameOf(column)}`;
    this.draft.source.fail(at, `round brackets cannot group terms, as they seem to in ${names}; multiply them out`);
  }

  noteUse(column: number): void {
    const suspect = this.suspects.size > 0 ? this.suspects.get(column) : undefined;
    if (suspect) suspect.uses++;
  }

  settle(): void {
    const { draft, lexer } = this;
    const isVariable = (name: string): boolean => draft.builder.findVariable(name) !== undefined;
    for (const [column, { at, uses }] of this.suspects) {
      const name = draft.builder.variableNames[column];
      const inner = CALL.exec(name)?.[1];
      const parts = (inner?.split(/[-+*^]/) ?? [name])
        .flatMap((part) => part.split(JOINT))
        .map((part) => (part !== name && isVariable(part) ? part : part.replace(FACTOR, '')))
        .filter((part) => part !== '');
      if (parts.length === 0 || parts[0] === name || !parts.every(isVariable)) continue;
      const doubt = `${draft.nameOf(column)} is made of other variables`;
      if (uses > 1 && inner === undefined && !lexer.sawTypesetSign) {
        draft.source.warn(at, 'compound', `${doubt}, but is read as one name`);
      } else {
        const cure = 'write a sum of terms such as 0.5 x - y, with blanks between them, or rename it';
        draft.source.fail(at, `${doubt}, and would be read as a new one; ${cure}`);
      }
    }
  }
}
