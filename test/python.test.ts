import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { python } from './support/python.js';

const cwd = new URL('../python', import.meta.url);
const quick = readdirSync(new URL('python/tests', cwd)).filter((name) => /^test_(?!install).*\.py$/.test(name));

test.skipIf(!python).each(quick)('python/tests/%s passes', async (file) => {
  const pytest = spawn(python!, ['-m', 'pytest', '-q', '-rs', `tests/${file}`], { cwd });
  const [printed, errors, [status]] = await Promise.all([
    text(pytest.stdout),
    text(pytest.stderr),
    once(pytest, 'close'),
  ]);
  expect(status, printed + errors).toBe(0);
  if (process.env.CI) expect(printed).not.toContain('SKIPPED');
});
