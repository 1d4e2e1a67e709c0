// Keeps the virtual environment .venv in step with python/requirements-dev.txt, and runs a module of it in python/:
//   node scripts/python.mjs              only makes the environment
//   node scripts/python.mjs ruff check
// Where there is no Python, or the packages cannot be installed, it says so and succeeds. In CI it fails.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const path = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));
const ENVIRONMENT = path('.venv');
const INTERPRETER = path(process.platform === 'win32' ? '.venv/Scripts/python.exe' : '.venv/bin/python');
const REQUIREMENTS = path('python/requirements-dev.txt');
/** A copy of the requirements, written last, so that an install that broke off is done again. */
const STAMP = path('.venv/installed.txt');

const succeeds = (command, args, stdio = 'inherit') => spawnSync(command, args, { stdio }).status === 0;

function findPython() {
  const candidates = process.env.PYTHON ? [process.env.PYTHON] : ['python3', 'python'];
  const suitable = 'import sys, ensurepip; sys.exit(sys.version_info < (3, 10))';
  return candidates.find((command) => succeeds(command, ['-c', suitable], 'ignore'));
}

/** Returns what stood in the way, if anything did. */
function makeEnvironment() {
  const wanted = readFileSync(REQUIREMENTS, 'utf8');
  const intact = existsSync(INTERPRETER) && existsSync(STAMP);
  if (intact && readFileSync(STAMP, 'utf8') === wanted) return undefined;
  rmSync(STAMP, { force: true });
  if (!intact) {
    const python = findPython();
    if (!python) return 'found no Python 3.10 or later with the venv module (PYTHON can name one)';
    if (!succeeds(python, ['-m', 'venv', '--clear', ENVIRONMENT])) return `${python} could not make .venv`;
  }
  console.error('python: installing python/requirements-dev.txt into .venv');
  const pip = ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', '--no-compile', '--prefer-binary'];
  if (!succeeds(INTERPRETER, [...pip, '-r', REQUIREMENTS])) return 'pip could not install the packages';
  writeFileSync(STAMP, wanted);
  return undefined;
}

const obstacle = makeEnvironment();
if (obstacle) {
  console.error(`python: ${obstacle}${process.env.CI ? '' : ', so the Python checks are skipped'}`);
  process.exit(process.env.CI ? 1 : 0);
}

const command = process.argv.slice(2);
if (command.length > 0) {
  const { status } = spawnSync(INTERPRETER, ['-m', ...command], { stdio: 'inherit', cwd: path('python') });
  process.exit(status ?? 1);
}
