import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const inEnvironment = (path: string): string => fileURLToPath(new URL(`../../.venv/${path}`, import.meta.url));

/**
 * The interpreter of the environment that `npm test` makes, with the packages of python/requirements-dev.txt.
 * Undefined where there is none, for `test.skipIf(!python)`.
 */
export const python: string | undefined = existsSync(inEnvironment('installed.txt'))
  ? inEnvironment(process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python')
  : undefined;
