import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { python } from '../support/python.js';

const isInstalled = (command, flag) => spawnSync(command, [flag]).error === undefined;
const textOf = (path) => (existsSync(path) ? readFileSync(path, 'utf8') : '');

function cbc(path, ...options) {
  spawnSync('cbc', [path, ...options, '-threads', '0', '-solve', '-solution', `${path}.cbc.sol`]);
  const [, status = 'refused', objective] = /^(.*) - objective value (\S+)/.exec(textOf(`${path}.cbc.sol`)) ?? [];
  return status === 'Optimal' ? Number(objective) : status.toLowerCase().replace('integer ', '');
}

function glpsol(path) {
  const format = path.endsWith('.lp') ? '--lp' : path.endsWith('.fixed-mps.mps') ? '--mps' : '--freemps';
  const { stdout } = spawnSync('glpsol', [format, path, '--write', `${path}.glpsol`], { encoding: 'utf8' });
  const [, status, objective] = /^s \w+ \d+ \d+ (.*) (\S+)$/m.exec(textOf(`${path}.glpsol`)) ?? [];
  if (status === 'o' || status === 'f f') return Number(objective);
  return /HAS NO (?:PRIMAL |INTEGER )?FEASIBLE/.test(stdout) ? 'infeasible' : 'refused';
}

const inPython = (solver) => (paths) => {
  const output = execFileSync(python, ['test/io/readers.py', solver, ...paths], { encoding: 'utf8', stdio: 'pipe' });
  return JSON.parse(output.trimEnd().split('\n').at(-1));
};

/** `solve` gives for each file its optimum, or a status, and leaves the solution files beside it. */
export const SOLVERS = [
  {
    name: 'cbc',
    installed: isInstalled('cbc', '-quit'),
    solve: (paths, ...options) => paths.map((path) => cbc(path, ...options)),
  },
  { name: 'glpsol', installed: isInstalled('glpsol', '--version'), solve: (paths) => paths.map(glpsol) },
  { name: 'HiGHS', installed: python !== undefined, solve: inPython('highs') },
  { name: 'SCIP', installed: python !== undefined, solve: inPython('scip') },
];
