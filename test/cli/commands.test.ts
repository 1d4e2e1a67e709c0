import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { FEATURES } from '../../src/djc/options.js';
import { endless, endlessMilp, scratch, tiny, until } from '../batch/support.js';
import { run, start } from './support.js';

const STACK = /\n\s+at /;

describe('the call', () => {
  test('--version and --help succeed', async () => {
    const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
    expect(await run('.', '--version')).toEqual({ status: 0, stdout: `${version}\n`, stderr: '' });
    expect(await run('.', 'batch --help')).toMatchObject({ status: 0, stdout: expect.stringContaining('--resume') });
  });

  test.each([
    ['', 'Usage:'],
    ['slove m.json', 'Did you mean solve?'],
    ['solve', "missing required argument 'file'"],
    ['solve m.json --timelimit 1', 'Did you mean --time-limit?'],
    ['solve m.json --gap 1%', 'It must be a finite number, 0 or more.'],
    ['solve m.json --device cuda', 'It must be one of auto, gpu, cpu, exact.'],
    ['solve m.json --solution x.txt', 'choose from json, csv, sol'],
    ['solve m.json --solution m.json', 'm.json is an input'],
    ['solve m.json --encoding klingon', 'klingon'],
    ['batch m.json --report r.html --out ./r.html', 'given for two outputs'],
    ['batch m.json --reddis=redis://me:secret@127.0.0.1', '--reddis=redis://***@127.0.0.1'],
    ['worker', "required option '--redis <url>'"],
    ['batch m.json --resume', '--resume needs --out'],
    ['batch m.json --out m.json --overwrite', 'm.json is an input'],
    ['batch - --scenarios -', 'only one file'],
    ['convert m.json m.txt', 'shows no format'],
  ])('"%s" is wrong, with status 2', async (call, message) => {
    const { status, stdout, stderr } = await run(scratch({ 'm.json': tiny() }), call);
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toContain(message);
  });

  test.each([
    ['solve missing.lp', 'missing.lp: cannot be read: no such file'],
    ['batch missing.jsonl', 'missing.jsonl: cannot be read: no such file'],
    ['solve m.json --solution nowhere/s.sol', 'its folder does not exist'],
    ['solve bad.json', 'bad.json:2: '],
    ['solve m.json --start m.json', 'm.json: a starting solution must be'],
    ['solve m.json --device gpu', 'there is no WebGPU adapter'],
    ['batch m.json --scenarios bad.json', 'the model has no parameters'],
    ['check m.json m.json', 'm.json: values: the result has no point'],
  ])('"%s" fails with status 1 and no stack', async (call, message) => {
    const folder = scratch({ 'm.json': tiny(), 'bad.json': '{"version": 1,\n"variables": ]' });
    const { status, stdout, stderr } = await run(folder, call, { env: { HULLBOUND_ADAPTER: 'none' } });
    expect([status, stdout]).toEqual([1, '']);
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(STACK);
  });
});

describe('solve', () => {
  test('takes every part to switch off, in any case', async () => {
    const call = `solve m.json --json --disable ${FEATURES.join()} --disable ${FEATURES.join().toUpperCase()}`;
    const { status, stdout } = await run(scratch({ 'm.json': tiny() }), call);
    expect([status, JSON.parse(stdout).status]).toEqual([0, 'optimal']);
  });

  test('logs to standard error, and sums up on standard output', async () => {
    const { status, stdout, stderr } = await run(scratch({ 'm.json': tiny() }), 'solve m.json');
    expect(status).toBe(0);
    expect(stderr).toContain('m.json: minimize over 1 variable, 1 row, 1 disjunction (2 terms)');
    expect(stderr).toMatch(/Seconds +Nodes +Open +Objective +Bound +Gap +Found by\n[^]*\*/);
    expect(stdout).toMatch(/^Status +optimal\nObjective +5\n[^]*\n {2}x +5\n[^]*off or on +term 1/);
  });

  test('--json --quiet prints the result and nothing else, for gzip on standard input', async () => {
    const { stdout, stderr } = await run('.', 'solve - --json --quiet', { input: gzipSync(JSON.stringify(tiny())) });
    expect(stderr).toBe('');
    expect(JSON.parse(stdout)).toMatchObject({ status: 'optimal', stop: 'proved', values: { x: 5 }, activeTerms: [1] });
  });

  test('the dual of a quadratic row has its name', async () => {
    const folder = scratch({ 'q.lp': 'max\n x\nst\n ball: [ x^2 ] <= 4\nend\n' });
    expect((await run(folder, 'solve q.lp --duals')).stdout).toMatch(/Duals\n {2}ball +0\.2[45]/);
  });

  test('--duals, --solutions and --explain show in the summary', async () => {
    const open = { ...tiny(), constraints: [{ name: 'demand', coefficients: { x: 1 }, lower: 7 }] };
    const closed = tiny();
    closed.constraints.push({ name: 'cap', coefficients: { x: 1 }, upper: 4 });
    const folder = scratch({ 'open.json': open, 'closed.json': closed, 'two.json': { ...tiny(), constraints: [] } });
    expect((await run(folder, 'solve open.json --duals')).stdout).toMatch(/Duals\n {2}demand +1\n/);
    expect((await run(folder, 'solve two.json --solutions 3')).stdout).toContain('  2  5  (off or on: term 1)');
    const { status, stdout } = await run(folder, 'solve closed.json --explain');
    expect(status).toBe(0);
    expect(stdout).toMatch(
      /each is needed\n {2}constraint +demand +x ≥ 2\n {2}constraint +cap +x ≤ 4\n {2}disjunction +off or on +x ≤ 0 or x ≥ 5\n/,
    );
  });

  test("a model's names cannot act on the terminal or forge a line", async () => {
    const name = '\x1B[2J\nStatus infeasible\x9B\u202E';
    const model = { version: 1, variables: [{ name, lower: 1 }], disjunctions: [{ name, terms: [[]] }] };
    const { stdout, stderr } = await run(scratch({ '\x1B[2J.json': model }), 'solve \x1B[2J.json');
    expect(stdout).toContain(String.raw`\u001b[2J\u000aStatus infeasible\u009b\u202e`);
    expect((stdout + stderr).replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202E]/u);
  });

  test.each(['s.json', 's.csv', 's.sol'])('--solution %s passes check, and serves as --start', async (name) => {
    const folder = scratch({ 'm.json': endless() });
    const first = JSON.parse((await run(folder, `solve m.json --json --node-limit 2000 --solution ${name}`)).stdout);
    expect(first).toMatchObject({ status: 'feasible', stop: 'nodeLimit' });
    expect((await run(folder, `check m.json ${name}`)).status).toBe(0);
    const second = JSON.parse((await run(folder, `solve m.json --json --node-limit 1 --start ${name}`)).stdout);
    expect(second.objective).toBeLessThanOrEqual(first.objective + 1e-6);
  });

  test('the result is still printed if --solution cannot be written', async () => {
    const folder = scratch({ 'm.json': tiny() });
    mkdirSync(join(folder, 's.sol'));
    const { status, stdout } = await run(folder, 'solve m.json --solution s.sol');
    expect([status, stdout]).toEqual([1, expect.stringContaining('optimal')]);
  });

  test('Ctrl-C gives the best point and status 130', async () => {
    const { child, output, done } = start(scratch({ 'm.json': endless() }), 'solve m.json --json');
    await until(() => output.stderr.includes('*'));
    child.kill('SIGINT');
    const { status, stdout } = await done;
    expect([status, JSON.parse(stdout)]).toMatchObject([130, { status: 'feasible', stop: 'aborted' }]);
  });

  test('Ctrl-C is heard inside the exact engine', async () => {
    const { child, output, done } = start(scratch({ 'm.json': endlessMilp() }), 'solve m.json --json');
    await until(() => output.stderr.includes('Seconds'));
    child.kill('SIGINT');
    const { status, stdout } = await done;
    expect([status, JSON.parse(stdout).stop]).toEqual([130, 'aborted']);
  });
});

describe('convert', () => {
  test.each(['indicator', 'big-m', 'hull'])('keeps the optimum with --disjunctions %s', async (form) => {
    const folder = scratch({ 'm.json': tiny() });
    expect((await run(folder, `convert m.json m.lp --disjunctions ${form}`)).stderr).toContain('Wrote m.lp');
    expect(readFileSync(join(folder, 'm.lp'), 'utf8').includes('->')).toBe(form === 'indicator');
    expect(JSON.parse((await run(folder, 'solve m.lp --json')).stdout).objective).toBeCloseTo(5, 6);
  });

  test('works as a filter, with --format, --encoding and --to', async () => {
    const input = Buffer.from('Minimize\n \xE6\nSubject To\n c: \xE6 >= 2\nEnd\n', 'latin1');
    const { stdout } = await run('.', 'convert - - --format lp --encoding cp1251 --to json', { input });
    expect(JSON.parse(stdout).variables).toEqual([{ name: 'ж', lower: 0 }]);
  });
});

test.each(['solve', 'batch'])('%s --report writes a page about the model', async (command) => {
  const folder = scratch({ 'm.json': tiny() });
  expect((await run(folder, `${command} m.json --quiet --report r.html`)).status).toBe(0);
  expect(readFileSync(join(folder, 'r.html'), 'utf8')).toMatch(/^<!doctype html>[^]*m\.json[^]*optimal/i);
});

test('check names what a wrong result breaks, with status 1', async () => {
  const folder = scratch({ 'm.json': tiny(), 'r.json': { values: { x: 3 } } });
  const { status, stdout } = await run(folder, 'check m.json r.json');
  expect([status, stdout]).toEqual([1, expect.stringContaining('disjunction "off or on" has no term that holds')]);
});

test('devices says how to get an adapter where there is none', async () => {
  const { status, stdout } = await run('.', 'devices', { env: { HULLBOUND_ADAPTER: 'none' } });
  expect(status).toBe(0);
  expect(stdout).toMatch(/gpu +no WebGPU adapter\ncpu +WebAssembly SIMD.*\nexact +glpk, highs\nauto +cpu\n[^]*driver/);
});
