import { quote } from '../../djc/errors.js';
import type { Cone, Problem } from '../../djc/problem.js';
import { RowsBuilder } from '../../djc/rows.js';
import { addLinear, Draft, type Linear } from '../assemble/draft.js';
import { LIMITS, overLimit } from '../limits.js';
import type { Source } from '../source.js';
import { readDomain, SEMIDEFINITE, type Domain } from './domains.js';
import { Scanner, THIS_LINE } from './scanner.js';

interface Expression extends Linear {
  constant: number;
}

interface Condition {
  readonly row: Linear;
  readonly lower: number;
  readonly upper: number;
}

/** A cone is given by the number of its curve. */
type Term = (Condition | number)[];
type Block = Exclude<Domain, { kind: 'OR' | 'AND' }>;

/** These say nothing about the model. Matrices matter only where they are used, which is refused. */
const IGNORED: ReadonlySet<string> = new Set(['solutions', 'parameters', 'symmetricmatrixes']);

/** What MOSEK calls a row, cone or disjunction that has no name. */
const GENERATED: RegExp = /^(?:@(?:c|C|D|ac)\d+)?$/;

/** Reads MOSEK's PTF format. */
export function readPtf(source: Source): Problem {
  const draft = new Draft(source);
  // Variables are declared after their use, so they get a pass of their own.
  new PtfReader(draft).readVariables();
  new PtfReader(draft).readRest();
  return draft.finish();
}

class PtfReader {
  private readonly draft: Draft;
  private readonly scanner: Scanner;
  private hasObjective: boolean = false;

  constructor(draft: Draft) {
    this.draft = draft;
    this.scanner = new Scanner(draft.source);
  }

  readVariables(): void {
    const { scanner } = this;
    let isFirst = true;
    scanner.children(-1, (indent) => {
      if (isFirst && !scanner.match(/task\b/iy, indent)) scanner.unexpected('Task');
      if (isFirst) this.draft.builder.name = scanner.name(THIS_LINE) || undefined;
      if (!isFirst && scanner.match(/variables(?![^\s#])/iy, indent)) {
        scanner.children(indent, (inner) => this.readDeclaration(inner));
      }
      isFirst = false;
      scanner.skip(indent);
    });
    if (isFirst) scanner.unexpected('Task');
  }

  readRest(): void {
    const { scanner, draft } = this;
    scanner.children(-1, (indent) => {
      const at = scanner.at;
      const title = scanner.name(indent) ?? scanner.unexpected('the name of a section');
      const section = title.toLowerCase();
      if (section === 'objective') {
        scanner.name(THIS_LINE);
        scanner.children(indent, (inner) => this.readObjective(inner));
      } else if (section === 'constraints') {
        scanner.children(indent, (inner) => this.readConstraint(inner));
      } else if (section === 'integers' || section === 'integer') {
        while (scanner.peek(indent) !== '') draft.builder.integer[this.variable(indent)] = 1;
      } else if (section === 'task' || section === 'variables' || IGNORED.has(section)) {
        scanner.skip(indent);
      } else {
        this.skipUnknown(at, title, indent);
      }
    });
  }

  /** MOSEK skips any unknown section. One that names a variable may be a misspelt part of the model. */
  private skipUnknown(at: number, title: string, indent: number): void {
    const { source, builder } = this.draft;
    const text = title + this.scanner.skip(indent);
    for (const [word, quoted] of text.replace(/#.*/g, '').matchAll(/'([^'\n]*)'|[^\s[\]:;+]+/g)) {
      if (builder.findVariable(quoted ?? word) === undefined) continue;
      source.fail(at, `the section ${quote(title)} is unknown, and it names the variable ${quote(quoted ?? word)}`);
    }
    if (this.scanner.at === source.text.length && !source.text.endsWith('\n') && text === title) {
      source.fail(at, `the section ${quote(title)} is unknown; the file ends here and may be truncated`);
    }
    source.warn(at, 'unknown', `the unknown section ${quote(title)} is skipped, as in MOSEK`);
  }

  /** A variable, or the older form of a cone whose members are declared inside it. */
  private readDeclaration(indent: number): void {
    const { scanner } = this;
    const at = scanner.at;
    const [name, domain] = this.readHead();
    if (domain?.kind !== 'cone') return void this.declare(at, name, domain);
    this.addCone(at, name, domain, indent, () => ({
      columns: [this.declare(scanner.at, ...this.readHead())],
      values: [1],
      constant: 0,
    }));
  }

  private readHead(): [string, Domain | undefined] {
    const { scanner } = this;
    const name = scanner.name(THIS_LINE) ?? scanner.unexpected('the name of a variable');
    return [name, scanner.peek(THIS_LINE) === '[' ? readDomain(scanner) : undefined];
  }

  private declare(at: number, name: string, domain: Domain | undefined): number {
    if (!domain) return this.draft.addVariable(at, name, -Infinity, Infinity);
    if (domain.kind !== 'interval') return this.draft.source.fail(at, 'a variable takes [value] or [lower;upper]');
    this.draft.checkSides(at, domain.lower, domain.upper);
    return this.draft.addVariable(at, name, domain.lower, domain.upper);
  }

  private readObjective(indent: number): void {
    const { scanner } = this;
    const { builder } = this.draft;
    const sense = scanner.match(/m(?:in|ax)imi[sz]e\b/iy, indent) ?? scanner.unexpected('Minimize or Maximize');
    if (this.hasObjective) scanner.fail('PTF has one objective; JSON, LP and MPS can hold several objectives');
    this.hasObjective = true;
    builder.sense = /^max/i.test(sense) ? 'maximize' : 'minimize';
    const { columns, values, constant } = this.expression(indent);
    columns.forEach((column, k) => (builder.cost[column] += values[k]));
    builder.offset = constant;
  }

  private readConstraint(indent: number): void {
    const { scanner } = this;
    const { builder } = this.draft;
    const at = scanner.at;
    const name = ownName(scanner.name(THIS_LINE));
    const domain = readDomain(scanner);
    if (domain.kind === 'OR' || domain.kind === 'AND') {
      this.addDisjunction(this.readTerms(domain, indent, 0), name);
    } else if (domain.kind === 'cone') {
      this.addCone(at, name, domain, indent, (owner) => this.expression(owner));
    } else {
      this.readConditions(domain, indent, ({ row, lower, upper }, label) => {
        addLinear(builder.constraints, row);
        builder.finishConstraint(lower, upper, label ?? name);
      });
    }
  }

  /** The alternatives that a block offers. An `[OR]` inside an `[AND]` gets a binary, so that nothing is multiplied out. */
  private readTerms(domain: Domain, indent: number, depth: number, name?: string): Term[] {
    const { scanner, draft } = this;
    if (depth > LIMITS.nesting) scanner.fail(overLimit('levels of nesting', LIMITS.nesting));
    if (domain.kind === 'cone') {
      const at = scanner.at;
      const cone = this.readCone(name, domain, indent, (owner) => this.expression(owner));
      return [[draft.source.check(at, () => draft.curves.add(cone))]];
    }
    const all: Term = [];
    if (domain.kind !== 'OR' && domain.kind !== 'AND') {
      this.readConditions(domain, indent, (condition) => all.push(condition));
      return [all];
    }
    const any: Term[] = [];
    scanner.children(indent, (inner) => {
      const at = scanner.at;
      const label = ownName(scanner.name(THIS_LINE));
      const terms = this.readTerms(readDomain(scanner), inner, depth + 1, label);
      if (domain.kind === 'OR') {
        for (const term of terms) any.push(term);
      } else if (terms.length === 1) {
        for (const condition of terms[0]) all.push(condition);
      } else {
        const row = { columns: [draft.addAuxiliary(at, '_nested', 0, 1, true)], values: [1] };
        all.push({ row, lower: 1, upper: 1 });
        draft.defer(() => this.addDisjunction([[{ row, lower: 0, upper: 0 }], ...terms], undefined));
      }
    });
    return domain.kind === 'OR' ? any : [all];
  }

  private addDisjunction(terms: readonly Term[], name: string | undefined): void {
    const { builder } = this.draft;
    for (const term of terms) {
      for (const condition of term) {
        if (typeof condition === 'number') {
          this.draft.curves.conditions.set(builder.conditions.finishRow(-Infinity, Infinity), condition);
          continue;
        }
        addLinear(builder.conditions, condition.row);
        builder.conditions.finishRow(condition.lower, condition.upper);
      }
      builder.finishTerm();
    }
    builder.finishDisjunction(name);
  }

  private readConditions(
    block: Exclude<Block, { kind: 'cone' }>,
    indent: number,
    add: (condition: Condition, label: string | undefined) => void,
  ): void {
    const at = this.scanner.at;
    this.readRows(block, indent, (owner, label) => {
      const row = this.expression(owner);
      const [lower, upper] = [block.lower - row.constant, block.upper - row.constant];
      this.draft.checkSides(at, lower, upper);
      add({ row, lower, upper }, label);
    });
  }

  private addCone(
    at: number,
    name: string | undefined,
    block: Extract<Block, { kind: 'cone' }>,
    indent: number,
    readRow: (owner: number) => Expression,
  ): void {
    const cone = this.readCone(name, block, indent, readRow);
    this.draft.source.check(at, () => this.draft.builder.addCone(cone));
  }

  private readCone(
    name: string | undefined,
    block: Extract<Block, { kind: 'cone' }>,
    indent: number,
    readRow: (owner: number) => Expression,
  ): Cone {
    const rows = new RowsBuilder();
    this.readRows(block, indent, (owner) => {
      const row = readRow(owner);
      addLinear(rows, row);
      rows.finishRow(row.constant, row.constant);
    });
    return { type: block.type, name, rows: rows.buildAffine(), weights: block.weights };
  }

  /** The rows of a block: on its own line with `;` between them, or one for each child. */
  private readRows(block: Block, indent: number, read: (owner: number, label: string | undefined) => void): void {
    const { scanner, draft } = this;
    const at = scanner.at;
    let count = 0;
    const readSome = (owner: number): void => {
      do {
        draft.countRow(scanner.at);
        count++;
        read(owner, ownName(scanner.label()));
      } while (scanner.take(';', owner));
    };
    if (block.kind === 'interval' || scanner.peek(THIS_LINE) !== '') readSome(indent);
    else scanner.children(indent, readSome);
    if (count !== block.size) draft.source.fail(at, `this block should have ${block.size} rows, but has ${count}`);
  }

  private expression(owner: number): Expression {
    const { scanner } = this;
    const result: Expression = { columns: [], values: [], constant: 0 };
    for (let isFirst = true; scanner.peek(owner) !== '' && scanner.peek(owner) !== ';'; isFirst = false) {
      const sign = scanner.take('-', owner) ? -1 : 1;
      if (sign > 0 && !scanner.take('+', owner) && !isFirst) scanner.fail('expected a sign between two terms');
      this.draft.countNonzero(scanner.at);
      const number = scanner.number(owner);
      const next = scanner.peek(owner);
      if (next === '<') scanner.fail(SEMIDEFINITE);
      if (number !== undefined && (next === '' || next === '+' || next === '-' || next === ';')) {
        result.constant += sign * number;
      } else {
        result.columns.push(this.variable(owner));
        result.values.push(sign * (number ?? 1));
      }
    }
    return result;
  }

  private variable(owner: number): number {
    const { scanner, draft } = this;
    const name = scanner.name(owner) ?? scanner.unexpected('a variable');
    const column = draft.builder.findVariable(name);
    if (column !== undefined) return column;
    const hint = draft.builder.variableCount === 0 ? '; the file may be truncated' : '';
    return scanner.fail(`the variable ${quote(name)} is not declared under Variables${hint}`);
  }
}

function ownName(name: string | undefined): string | undefined {
  return name === undefined || GENERATED.test(name) ? undefined : name;
}
