import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { afterAll } from 'vitest';

export const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

/** The standard output of a command. If it fails, the error has all that it printed. */
export async function run(command, args, options = {}) {
  const env = { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined, NODE_PATH: undefined };
  try {
    return (await promisify(execFile)(command, args, { env, timeout: 100_000, ...options })).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

export const tool = (name) => resolve('node_modules/.bin', name);

/** A folder outside the project, where none of its packages resolve. It is removed after the file's tests. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'hullbound-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Packs a copy that has no `prepare`, which npm 10 runs despite --ignore-scripts, and which empties dist/. */
export async function pack(folder, prepare = async (_copy) => {}) {
  const copy = join(folder, 'source');
  const filter = (path) => basename(path) !== 'node_modules';
  for (const name of readdirSync('.')) {
    if (!['node_modules', '.git', 'build'].includes(name)) cpSync(name, join(copy, name), { recursive: true, filter });
  }
  await prepare(copy);
  writeFileSync(join(copy, 'package.json'), JSON.stringify({ ...manifest, scripts: undefined }));
  const printed = await run('npm', ['pack', '--ignore-scripts', '--json', '--pack-destination', folder], { cwd: copy });
  const [{ filename, files }] = JSON.parse(printed);
  return { tarball: join(folder, filename), files: files.map(({ path }) => path) };
}

/** Makes `project` one that has the tarball, its required dependencies and `others` installed, with no network. */
export async function install(project, tarball, others = []) {
  const target = join(project, 'node_modules/hullbound');
  mkdirSync(target, { recursive: true });
  await run('tar', ['-xzf', tarball, '-C', target, '--strip-components=1']);
  for (const name of [...Object.keys(manifest.dependencies), ...others]) {
    const link = join(project, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(resolve('node_modules', name), link, 'junction');
  }
  write(project, { 'package.json': '{ "type": "module" }' });
  return project;
}

export function write(folder, files) {
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
}

/** Compiles files as a strict user would, with the package's own declarations checked too. */
export function compile(project, files, settings) {
  const compilerOptions = { strict: true, skipLibCheck: false, target: 'es2022', module: 'nodenext', ...settings };
  write(project, { 'tsconfig.json': JSON.stringify({ compilerOptions, files }) });
  return run(tool('tsc'), ['-p', project]);
}

/** The TypeScript and JavaScript blocks of a Markdown file. */
export function codeBlocks(path) {
  const text = readFileSync(path, 'utf8');
  return [...text.matchAll(/^ *```(ts|typescript|js|javascript|mjs)\b.*\n([^]*?)^ *```/gm)].map((match) => ({
    line: text.slice(0, match.index).split('\n').length,
    extension: match[1].startsWith('t') ? 'ts' : 'js',
    code: match[2],
    /** What the comments after its `console.log` calls say that they print. */
    printed: [...match[2].matchAll(/console\.log\(.*; \/\/ (.*)/g)].map(([, comment]) => comment),
  }));
}
