import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { asMemoryError } from '../../src/djc/memory.js';
import { scratch } from '../batch/support.js';
import { COMMAND } from './support.js';

const TINY = 'Minimize\n x\nSubject To\n x >= 1\nEnd\n';

function limited(cwd, kilobytes, options, call) {
  const script = `ulimit -v ${kilobytes}; exec "$@"`;
  return spawnSync('sh', ['-c', script, 'sh', process.execPath, ...options, COMMAND, ...call.split(' ')], {
    cwd,
    encoding: 'utf8',
  });
}

test.runIf(process.platform === 'linux').each([
  [1_300_000, 'solve m.lp -q'],
  [4_000_000, 'solve m.lp -q'],
  [4_000_000, 'batch m.lp -q'],
])('under ulimit -v %i, %s says that memory ran out', (kilobytes, call) => {
  const { status, stdout, stderr } = limited(scratch({ 'm.lp': TINY }), kilobytes, [], call);
  expect([status, stdout + stderr]).toEqual([1, expect.stringMatching(/memory ran out: .*ulimit -v/)]);
  expect(stderr).not.toMatch(/fault in hullbound|\n\s+at /);
});

test.runIf(process.platform === 'linux')(
  'the flag that the message names lets a model be solved under the limit',
  () => {
    const { stdout } = limited(
      scratch({ 'm.lp': TINY }),
      4_000_000,
      ['--disable-wasm-trap-handler'],
      'solve m.lp --json',
    );
    expect(JSON.parse(stdout).objective).toBe(1);
  },
);

test('a model that outgrows the heap is refused before the process is ended', () => {
  const cwd = scratch({ 'm.lp': `Minimize\n${Array.from({ length: 1_000_000 }, (_, j) => `+x${j}`).join('')}\nEnd\n` });
  const call = ['--max-old-space-size=64', COMMAND, 'convert', 'm.lp', 'm.json'];
  const { status, stderr } = spawnSync(process.execPath, call, { cwd, encoding: 'utf8' });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: memory ran out: m.lp: .*max-old-space-size/)]);
});

test('a buffer that the system refuses is told from other faults', () => {
  expect(asMemoryError(new RangeError('Array buffer allocation failed'))?.message).toMatch(/^memory ran out/);
  expect(asMemoryError(new RangeError('Invalid typed array length: -1'))).toBeUndefined();
});
