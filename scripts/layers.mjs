// An oxlint plugin with one rule: imports between the folders of src/ run one way.
import { dirname, relative, resolve, sep } from 'node:path';

const ENGINES = ['gpu', 'cpu', 'simplex'];
const SOLVER = ['relax', ...ENGINES, 'exact', 'presolve', 'search', 'analysis'];

/** What each folder may import besides itself and `EVERYONES`. The entry points, at the top of src/, may import all. */
const LAYERS = new Map(
  Object.entries({
    djc: [],
    presolve: [],
    relax: [],
    ...Object.fromEntries(ENGINES.map((engine) => [engine, ['relax']])),
    exact: ['relax'],
    search: ['presolve', 'relax', 'exact', 'simplex'],
    analysis: ['relax', 'exact', 'search'],
    io: [],
    report: [],
    batch: [...SOLVER, 'io'],
    cluster: ['io', 'batch'],
    cli: [...SOLVER, 'io', 'report', 'batch', 'cluster'],
    bridge: ['io', 'report', 'batch', 'cluster', 'cli'],
  }),
);

/** The problem's own types, and the kernels and shaders as the build embeds them. */
const EVERYONES = ['djc', 'generated'];

/** The folder of src/ that holds a file: '' for an entry point, and undefined outside src/. */
function layerOf(path, root) {
  const [top, folder, ...rest] = relative(root, path).split(sep);
  if (top !== 'src') return undefined;
  return rest.length > 0 ? folder : '';
}

function fault(from, to) {
  if (to === undefined) return 'src/ imports nothing from outside it';
  if (from === '') return undefined;
  if (!LAYERS.has(from)) return `src/${from} has no line in the table of scripts/layers.mjs`;
  const allowed = new Set([from, ...EVERYONES, ...LAYERS.get(from)]);
  if (allowed.has(to)) return undefined;
  return `src/${from} must not import ${to ? `src/${to}` : 'an entry point'}; it may import ${[...allowed].join(', ')}`;
}

function create(context) {
  const from = layerOf(context.filename, context.cwd);
  function check({ source }) {
    if (from === undefined || typeof source?.value !== 'string' || !source.value.startsWith('.')) return;
    const message = fault(from, layerOf(resolve(dirname(context.filename), source.value), context.cwd));
    if (message) context.report({ node: source, message });
  }
  return {
    ImportDeclaration: check,
    ImportExpression: check,
    ExportNamedDeclaration: check,
    ExportAllDeclaration: check,
    TSImportType: check,
  };
}

export default { meta: { name: 'hullbound' }, rules: { layers: { create } } };
