import type { ProblemBuilder } from '../builder.js';
import type { CurvesBuilder } from '../curves/collect.js';
import type { ParameterUse } from '../problem.js';
import { analyseLogic } from './analyse.js';
import { type Atom, type Cases, countOf } from './cases.js';
import type { Logic, Origin, SourceLogic } from './formula.js';
import { Lowering } from './lower.js';

/**
 * Appends the lowered form of `source` to a builder that has no disjunctions yet. `uses` gives the parameters in the
 * source's conditions the targets `condition…`; in the list returned these are `logic…`, and every copy has its own.
 */
export function emitLogic(
  builder: ProblemBuilder,
  curves: CurvesBuilder,
  source: SourceLogic,
  disjunctionNames: readonly (string | undefined)[],
  uses: readonly ParameterUse[],
): { logic: Logic; uses: ParameterUse[] } {
  const sideUses = { Lower: new Map<number, ParameterUse>(), Upper: new Map<number, ParameterUse>() };
  const rowUses = new Map<number, ParameterUse[]>();
  const allUses = uses.map((use): ParameterUse => {
    if (use.target === 'conditionRow') {
      if (!rowUses.has(use.at)) rowUses.set(use.at, []);
      rowUses.get(use.at)!.push(use);
      return { ...use, target: 'logicRow' };
    }
    if (use.target !== 'conditionLower' && use.target !== 'conditionUpper') return use;
    const side = use.target === 'conditionLower' ? 'Lower' : 'Upper';
    sideUses[side].set(use.at, use);
    return { ...use, target: `logic${side}` };
  });
  const { isChoice, wholeSides } = analyseLogic(
    source,
    disjunctionNames,
    builder,
    curves.all,
    new Set([...sideUses.Lower.keys(), ...sideUses.Upper.keys(), ...rowUses.keys()]),
    new Set(uses.filter(({ target }) => target === 'lower' || target === 'upper').map(({ at }) => at)),
  );

  const origins = {
    variables: [] as Origin[],
    constraints: [] as Origin[],
    disjunctions: [] as Origin[],
    terms: [] as number[],
  };
  /** Held back so that the model's own disjunctions keep their numbers. */
  const further: Cases['terms'][] = [];
  /** The item that is being lowered. */
  let origin: Origin;

  function addAuxiliary(owner: Origin): number {
    const name = builder.unusedName(`_aux${origins.variables.length}`);
    origins.variables.push({ ...owner, definition: true });
    return builder.addVariable(name, 0, 1, true);
  }

  function addFurther(terms: Cases['terms'], definition: boolean): void {
    further.push(terms);
    origins.disjunctions.push({ ...origin, definition });
  }

  function writeAtom(atom: Atom, kind: 'constraint' | 'condition'): void {
    const rows = builder[`${kind}s`];
    let { lower, upper } = atom;
    if ('row' in atom) {
      rows.addRow(source.conditions, atom.row);
      const curve = source.curved.get(atom.row);
      if (curve !== undefined) curves[`${kind}s`].set(rows.count, curve);
      for (const use of rowUses.get(atom.row) ?? []) allUses.push({ ...use, target: `${kind}Row`, at: rows.count });
      for (const side of ['Lower', 'Upper'] as const) {
        const value = sideUses[side].get(atom.row)?.value;
        if (value) allUses.push({ target: `${kind}${side}`, at: rows.count, value });
      }
    } else {
      // With no plain literal the row is written as a count of the variables themselves: z ≤ 0, not −z ≥ 0.
      const negated = atom.literals.filter(({ positive }) => !positive).length;
      const turned = negated === atom.literals.length;
      for (const { column, positive } of atom.literals) rows.add(column, positive || turned ? 1 : -1);
      [lower, upper] = turned ? [negated - upper, negated - lower] : [lower - negated, upper - negated];
    }
    if (kind === 'condition') rows.finishRow(lower, upper);
    else builder.finishConstraint(lower, upper);
  }

  function writeTerms(terms: Cases['terms']): void {
    for (const term of terms) {
      for (const atom of term) writeAtom(atom, 'condition');
      builder.finishTerm();
    }
  }

  const choices = source.terms.map(({ name }, index) =>
    isChoice[index] ? addAuxiliary({ kind: 'term', index, name, definition: true }) : -1,
  );
  const lowering = new Lowering(
    { ...source, choices, wholeSides },
    {
      create: () => addAuxiliary(origin),
      define(column, cases): void {
        // The auxiliary is in every term, so that fixing it either way removes terms.
        const [off, on] = [false, true].map((positive) => countOf([{ column, positive }], 1));
        addFurther([[off], ...cases.terms.map((term) => [on, ...term])], true);
      },
    },
  );

  source.disjunctions.forEach((given, index) => {
    origin = { kind: 'disjunction', index, name: disjunctionNames[index], definition: false };
    given.forEach((formula, number) => {
      const { terms } = lowering.cases([formula, true]);
      writeTerms(terms);
      terms.forEach(() => origins.terms.push(number));
    });
    builder.finishDisjunction(origin.name);
  });
  source.rules.forEach(({ name, formula }, index) => {
    origin = { kind: 'logic', index, name, definition: false };
    for (const { terms } of lowering.factors([formula, true])) {
      if (terms.length !== 1) {
        addFurther(terms, false);
        continue;
      }
      for (const atom of terms[0]) {
        writeAtom(atom, 'constraint');
        origins.constraints.push(origin);
      }
    }
  });
  for (const terms of further) {
    writeTerms(terms);
    builder.finishDisjunction();
  }
  return { logic: { ...source, choices, wholeSides, origins }, uses: allUses };
}
