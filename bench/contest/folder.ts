// A folder of models: KIND/NAME.json, and a models.tsv with a row for each.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { JsonModel } from 'hullbound';
import { DEFAULT_GAP } from '../gaps.js';
import { parseTable } from '../tsv.js';
import type { Task } from './arena.js';

const TABLE: string = 'models.tsv';
const COLUMNS: string = 'file variables rows disjunctions cones optimum gap';

type Listed = Task & { folder: string };

function readFolder(folder: string): Listed[] {
  return parseTable(readFileSync(join(folder, TABLE), 'utf8')).map(
    ({ file, optimum = '', gap = '' }, index): Listed => {
      const invalid = (cause: string): Error => new Error(`${join(folder, TABLE)}, row ${index + 1}: ${cause}`);
      if (file === undefined) throw invalid('the first line must name the column file, between tabs and not quoted');
      if (!file) throw invalid('no file is named');
      if (!Number.isFinite(Number(optimum))) throw invalid('the optimum must be a number, or empty');
      if (!(Number(gap) >= 0 && Number(gap) < Infinity)) throw invalid('the gap must be a number from 0, or empty');
      const name = file.replace(/\.[a-z]+(\.gz)?$/i, '');
      return {
        name,
        folder,
        source: join(folder, file),
        gap: gap.trim() ? Number(gap) : DEFAULT_GAP,
        optimum: optimum.trim() ? Number(optimum) : undefined,
      };
    },
  );
}

export function readFolders(folders: readonly string[], filter: RegExp): Listed[] {
  return matching(folders.flatMap(readFolder), filter);
}

export function matching<T extends { name: string }>(tasks: readonly T[], filter: RegExp): T[] {
  const chosen = tasks.filter(({ name }) => filter.test(name));
  if (chosen.length === 0) throw new Error(`no model matches ${filter}`);
  return chosen;
}

export function kindOf(name: string): string {
  return dirname(name);
}

/** Each kind, and then all. */
export function byKind<T extends { model: string }>(all: readonly T[]): [kind: string, readonly T[]][] {
  const kinds = [...new Set(all.map(({ model }) => kindOf(model)))];
  return [
    ...kinds.map((kind): [string, T[]] => [kind, all.filter(({ model }) => kindOf(model) === kind)]),
    ['**all**', all],
  ];
}

export type Generated = JsonModel & Required<Pick<JsonModel, 'constraints' | 'disjunctions'>>;

/** A model that is made when its turn comes. */
export interface Made<Model = Generated> extends Task {
  source: () => Model & JsonModel;
}

export function writeFolder(folder: string, models: readonly Made[]): void {
  const rows = [COLUMNS.split(' ')];
  for (const { name, source, gap } of models) {
    const model = source();
    const { variables, constraints, disjunctions } = model;
    const file = `${name}.json`;
    mkdirSync(join(folder, kindOf(name)), { recursive: true });
    writeFileSync(join(folder, file), JSON.stringify({ ...model, name }));
    const cones = disjunctions.flatMap(({ terms }) => terms.flat()).filter((condition) => 'cone' in condition);
    const sizes = [variables, constraints, disjunctions, cones].map(({ length }) => `${length}`);
    rows.push([file, ...sizes, '', `${gap}`]);
  }
  writeFileSync(join(folder, TABLE), rows.map((cells) => `${cells.join('\t')}\n`).join(''));
}
