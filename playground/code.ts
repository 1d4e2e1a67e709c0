// Runs the editor's JavaScript as a module, in the worker.
import { type ImportDeclaration, type Program, parse } from 'acorn';
import * as hullbound from '../src/browser.js';
import { quote } from '../src/djc/errors.js';
import type { Content } from '../src/report/markup.js';
import { drawGantt, drawPacking } from './draw/boxes.js';

/** A picture of a solution, from its values by name. */
export type Draw = (values: Readonly<Record<string, number>>) => Content;

/** The code is at fault. `line` counts from 1, and is absent where the fault is not on one. */
export class CodeError extends Error {
  readonly line: number | undefined;

  constructor(reason: string, line?: number) {
    super(reason);
    this.line = line;
  }
}

/** Whole numbers from `least` to `most`, the same for the same seed. */
function randomIntegers(seed: number): (least: number, most: number) => number {
  return (least, most) => {
    seed = (Math.imul(seed, 1_664_525) + 1_013_904_223) >>> 0;
    return least + Math.floor((seed / 2 ** 32) * (most - least + 1));
  };
}

const MODULES: Readonly<Record<string, object>> = {
  hullbound,
  'hullbound/browser': hullbound,
  playground: { drawGantt, drawPacking, randomIntegers },
};

/** The code's own frame must still be in the stack of an error from deep in the library. */
Error.stackTraceLimit = 100;
Object.assign(globalThis, { playgroundModules: MODULES });

const moduleUrl = (code: string): string => URL.createObjectURL(new Blob([code], { type: 'text/javascript' }));

/** A module made at run time can import only a URL, so each bundled module gets one that passes its exports on. */
const URLS: ReadonlyMap<string, string> = new Map(
  Object.entries(MODULES).map(([name, exports]) => [
    name,
    moduleUrl(`export const { ${Object.keys(exports).join()} } = playgroundModules['${name}'];`),
  ]),
);

/** The browser's own syntax errors have no line. */
function parsed(code: string): Program {
  try {
    return parse(code, { ecmaVersion: 'latest', sourceType: 'module', locations: true });
  } catch (error) {
    const { message, loc } = error as SyntaxError & { loc?: { line: number } };
    throw new CodeError(message.replace(/ \(\d+:\d+\)$/, ''), loc?.line);
  }
}

function urlFor({ source, specifiers }: ImportDeclaration): string {
  const from = String(source.value);
  const url = URLS.get(from);
  if (!url) {
    const reason = `${quote(from)} cannot be imported here; only "hullbound" and "playground" can`;
    throw new CodeError(reason, source.loc?.start.line);
  }
  for (const specifier of specifiers) {
    if (specifier.type === 'ImportNamespaceSpecifier') continue;
    const imported = specifier.type === 'ImportSpecifier' ? specifier.imported : undefined;
    const name = imported?.type === 'Identifier' ? imported.name : String(imported?.value ?? 'default');
    if (Object.hasOwn(MODULES[from], name)) continue;
    throw new CodeError(`${quote(from)} has no export ${quote(name)} in a browser`, specifier.loc?.start.line);
  }
  return url;
}

/** The code with its imports resolved and its `model` exported. Every line keeps its number. */
function linked(code: string): string {
  const imports = parsed(code).body.filter((node) => node.type === 'ImportDeclaration');
  const urls = imports.map(urlFor);
  const resolved = imports.reduceRight(
    (text, { source }, at) => `${text.slice(0, source.start)}'${urls[at]}'${text.slice(source.end)}`,
    code,
  );
  return `${resolved}\n;export const topLevelModel = typeof model === 'undefined' ? undefined : model;`;
}

/** The model is the code's default export, or else its variable `model`. */
export async function runCode(code: string): Promise<{ model: hullbound.JsonModel; draw?: Draw }> {
  const url = moduleUrl(linked(code));
  function placed(error: unknown): CodeError {
    if (!(error instanceof Error)) return new CodeError(String(error));
    const [, line] = /^:(\d+)/.exec(error.stack?.split(url)[1] ?? '') ?? [];
    const reason = error instanceof hullbound.HullboundError ? error.message : String(error);
    return new CodeError(reason, line ? Number(line) : undefined);
  }

  const exports = await import(/* @vite-ignore */ url)
    .catch((error: unknown) => Promise.reject(placed(error)))
    .finally(() => URL.revokeObjectURL(url));
  const model = exports.default ?? exports.topLevelModel;
  if (model === undefined) throw new CodeError('there is no model: name it `model`, or make it the default export');
  const draw: Draw = (values) => {
    try {
      return exports.draw(values);
    } catch (error) {
      throw placed(error);
    }
  };
  return { model: model instanceof hullbound.Model ? model.toJSON() : model, draw: exports.draw && draw };
}
