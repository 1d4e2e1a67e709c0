import type { JsonModel } from 'hullbound';
import type { FamilyModel } from './families/index.js';

export interface Scenarios {
  model: JsonModel;
  /** A header of parameter names, then a row for each model. */
  csv: string;
}

/** Writes models of one structure as one model, in which each number that differs between them is a parameter. */
export function parameterise(models: readonly FamilyModel[]): Scenarios {
  const columns: unknown[][] = [];
  function merge(parts: unknown[]): unknown {
    const [first] = parts;
    if (typeof first === 'object' && first !== null) {
      const member = (key: string | number): unknown => merge(parts.map((part) => Reflect.get(part as object, key)));
      if (Array.isArray(first)) return first.map((_, index) => member(index));
      return Object.fromEntries(Object.keys(first).map((key) => [key, member(key)]));
    }
    if (parts.every((part) => part === first)) return first;
    return { parameters: { [`p${columns.push(parts) - 1}`]: 1 } };
  }
  const merged = merge([...models]) as JsonModel;
  const parameters = columns.map(([value], k) => ({ name: `p${k}`, value: value as number }));
  const rows = [parameters.map(({ name }) => name), ...models.map((_, i) => columns.map((column) => column[i]))];
  return { model: { ...merged, parameters }, csv: rows.map((row) => `${row.join(',')}\n`).join('') };
}
