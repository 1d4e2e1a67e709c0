import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { dispatch } from '../../bench/families/index.js';
import { solve } from '../../dist/index.js';
import { COMMAND, knownLines, parseLines } from '../cli/support.js';
import { expectKnown, runScript, scratch, startNode } from './support.js';

const nodeFlags = ['--require', resolve('test/batch/gpu-faults.cjs')];
const model = dispatch(1, 1, 8, 2);

function command(call, env = {}) {
  const cwd = scratch({ 'a.jsonl': knownLines(40), 'a.json': model });
  return startNode([...nodeFlags, COMMAND, ...call.split(' ')], { cwd, env }).done;
}

describe('a stalled GPU', () => {
  test('defeats neither a time limit nor a signal, and a solve with neither goes on on the CPU', async () => {
    const script = `
      const solve = (options) => hullbound.solve(${JSON.stringify(model)}, { device: 'gpu', ...options });
      await solve();
      stall();
      const stalled = await Promise.all([solve({ timeLimit: 1 }), solve({ signal: AbortSignal.timeout(1000) }), solve()]);
      mend();
      console.log(JSON.stringify([...stalled, await solve()]));`;
    const [limited, aborted, patient, next] = await runScript(script, { nodeFlags });
    const late = [expect.stringContaining('did not answer in time')];
    expect(limited).toMatchObject({ stop: 'timeLimit', warnings: late });
    expect(aborted).toMatchObject({ stop: 'aborted', warnings: late });
    const warnings = [expect.stringMatching(/on the CPU: the device gave no answer/)];
    expect(patient).toMatchObject({ status: 'optimal', stats: { device: 'cpu' }, warnings });
    expect(patient.objective / (await solve(model, { device: 'exact' })).objective).toBeCloseTo(1, 3);
    expect(next).toMatchObject({ status: 'optimal', stats: { device: 'gpu' } });
  });

  test("that is still at work lets a program end by itself, after the program's own exit listeners", async () => {
    const script = `
      const solve = () => hullbound.solve(${JSON.stringify(model)}, { device: 'gpu' });
      await solve();
      hang();
      const result = await solve();
      gc();
      process.on('exit', () => console.log(JSON.stringify(result)));`;
    const env = { HULLBOUND_ADAPTER: 'swiftshader' };
    const result = await runScript(script, { nodeFlags: [...nodeFlags, '--expose-gc'], env });
    expect(result).toMatchObject({ status: 'optimal', warnings: [expect.stringMatching(/gave no answer/)] });
  });

  test('that never answers at all leaves a batch to the CPU', async () => {
    const env = { FAULT: 'stall', XDG_CACHE_HOME: scratch() };
    const { status, stdout } = await command('batch a.jsonl --device gpu --threads 2 --time-limit 5', env);
    const results = parseLines(stdout);
    expect(status).toBe(0);
    expectKnown(results, 40);
    expect(results.flatMap(({ warnings = [] }) => warnings)[0]).toMatch(/GPU.*CPU/);
    expect(results.filter(({ stats }) => stats.device === 'gpu')).toEqual([]);
  });
});

test('with more threads, more processes feed the device', async () => {
  const submitters = join(scratch(), 'submitters');
  const script = `
    const started = new Set();
    // Enough for the last thread to get some, however late it starts.
    function* models() {
      while (started.size < 2) yield ${JSON.stringify(model)};
    }
    const { readFileSync } = await import('node:fs');
    for await (const { status } of hullbound.solveBatch(models(), { device: 'gpu', threads: 5, disable: ['batching'] })) {
      if (status !== 'optimal') throw new Error(status);
      for (const id of readFileSync(process.env.FAULT_SUBMITTERS, 'utf8').split('\\n')) if (id) started.add(id);
    }
    console.log(process.pid);`;
  const parent = await runScript(script, { nodeFlags, env: { FAULT_SUBMITTERS: submitters } });
  const ids = new Set(parseLines(readFileSync(submitters, 'utf8')));
  expect([ids.size, ids.has(parent)]).toEqual([2, true]);
});

test('a driver that crashes a feeder costs no model', async () => {
  const { status, stdout, stderr } = await command('batch a.jsonl --device gpu --quiet', { FAULT: 'crash' });
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^warning: a thread that fed the GPU was lost.*CPU\n$/)]);
  expectKnown(parseLines(stdout), 40);
});

test.each(['solve a.json --json', 'batch a.json --threads 1'])('--quiet silences Dawn in %s', async (call) => {
  const { status, stdout, stderr } = await command(`${call} --device gpu --quiet`);
  expect([status, stderr, JSON.parse(stdout).stats.device]).toEqual([0, '', 'gpu']);
});

test('--adapter chooses among those that devices lists', async () => {
  const env = { HULLBOUND_ADAPTER: '' };
  const { adapters } = JSON.parse((await command('devices --json', env)).stdout);
  const { number, name } = adapters.findLast(({ selectable }) => selectable);
  for (const choice of [number, name.split(' ')[0].toUpperCase()]) {
    const { stdout } = await command(`solve a.json --json --device gpu --adapter ${choice}`, env);
    expect(JSON.parse(stdout).stats).toMatchObject({ device: 'gpu', adapter: name });
  }
  const { status, stderr } = await command('solve a.json --quiet --adapter voodoo', env);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: there is no WebGPU adapter "voodoo"/)]);
  expect(stderr).toContain(`${number}: ${name}`);
});

test('a GPU that cannot be used is named once, with the cause', async () => {
  // No Vulkan driver is found, and OpenGL ES has llvmpipe at most.
  const env = { FAULT: 'unusable', HULLBOUND_ADAPTER: '', VK_DRIVER_FILES: '/dev/null', LIBGL_ALWAYS_SOFTWARE: '1' };
  const { status, stdout, stderr } = await command('batch a.jsonl --threads 2 --quiet', env);
  expect(status).toBe(0);
  expectKnown(parseLines(stdout), 40);
  const told = /^warning: this machine's GPU cannot be used \(Vulkan: .*; OpenGL ES: .*\n$/;
  expect(stderr).toMatch(process.platform === 'linux' ? told : /^$/);
});
