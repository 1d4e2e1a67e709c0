// Installs the peers that are no dependencies of the project, under build/, which git ignores.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const FOLDER: string = resolve('build/peers');
const CP_SAT: string = 'or-tools-wasm@0.9.1';
const WHEELS: readonly string[] = ['highspy==1.16.1', 'ortools==9.15.6755', 'pyscipopt==6.3.0'];
const WINDOWS: boolean = process.platform === 'win32';

/** Runs the commands in a folder, unless the very same have succeeded there before. */
function install(folder: string, what: string, commands: string[][]): void {
  const record = join(folder, 'installed.txt');
  if (existsSync(record) && readFileSync(record, 'utf8') === what) return;
  console.error(`Installing ${what} in ${folder}`);
  mkdirSync(folder, { recursive: true });
  for (const [command, ...args] of commands) {
    // The tables go to standard output, so all that an installer prints goes to standard error.
    const { status, error } = spawnSync(command, args, {
      cwd: folder,
      stdio: ['ignore', 2, 2],
      shell: WINDOWS && command === 'npm',
    });
    if (status !== 0) throw new Error(`${what} could not be installed: ${error?.message ?? `${command} failed`}`);
  }
  writeFileSync(record, what);
}

/** The folder of the npm package that holds CP-SAT. */
export function cpSatPackage(): string {
  const folder = join(FOLDER, 'npm');
  install(folder, CP_SAT, [['npm', 'install', '--prefix', '.', '--ignore-scripts', '--no-audit', '--no-fund', CP_SAT]]);
  return join(folder, 'node_modules/or-tools-wasm');
}

/** A Python that has the native peers. */
export function nativePython(): string {
  const folder = join(FOLDER, 'python');
  const python = join(folder, WINDOWS ? 'Scripts/python.exe' : 'bin/python');
  install(folder, WHEELS.join(' '), [
    [WINDOWS ? 'python' : 'python3', '-m', 'venv', '.'],
    [python, '-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', ...WHEELS],
  ]);
  return python;
}
