import { check, type JsonModel } from 'hullbound';

/** The value of a point that passes the check. A peer's integers are rounded first, as its user would round them. */
export function checkedValue(model: JsonModel, x: ArrayLike<number>, round: boolean): number | undefined {
  const entries = model.variables.map(({ name, integer }, j) => [name, round && integer ? Math.round(x[j]) : x[j]]);
  const { objective, violations } = check(model, { values: Object.fromEntries(entries) });
  return violations.length === 0 ? objective! : undefined;
}
