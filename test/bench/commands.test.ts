import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { readFolders } from '../../bench/contest/folder.js';
import { parseLines } from '../cli/support.js';

const folder = mkdtempSync(join(tmpdir(), 'hullbound-bench-test-'));
const node = (...args) => spawnSync(process.execPath, args, { encoding: 'utf8' });
const write = (name, text) => writeFileSync(join(folder, name), text);

beforeAll(() => {
  expect(spawnSync('tsc -p bench', { shell: true, encoding: 'utf8' })).toMatchObject({ status: 0, stdout: '' });
  write('five.lp', 'Maximize\n x\nSubject To\n c: x <= 5\nEnd\n');
  write('wrong.lp', 'Maximize\n x\nSubject To\n c: x <= 4\nEnd\n');
  write('broken.json', '{"version": 1,');
  const rows = ['five.lp\toptimal\t5\trequired', 'broken.json\trefused\t\trequired', 'wrong.lp\toptimal\t5\tstretch'];
  write('expected.tsv', ['file\tstatus\tobjective\ttier', ...rows].join('\n'));
});

afterAll(() => rmSync(folder, { recursive: true }));

test('the instance runner passes right answers and clean refusals, and fails on a miss', () => {
  const passing = node('build/bench/instances.js', folder, '--filter', 'five|broken');
  expect(passing).toMatchObject({ status: 0, stdout: expect.stringContaining('2 of 2 files') });
  const failing = node('build/bench/instances.js', folder, '--filter', 'wrong');
  expect(failing).toMatchObject({ status: 1, stdout: expect.stringContaining('the bound cuts off the optimum') });
});

test('a filter that matches nothing is an error, not a pass', () => {
  const outcome = node('build/bench/instances.js', folder, '--filter', 'absent');
  expect(outcome).toMatchObject({ status: 1, stderr: expect.stringContaining('no row') });
});

test('an unknown family is a wrong call', () => {
  expect(node('build/bench/main.js', '--families', 'absent')).toMatchObject({ status: 2, stdout: '' });
});

test('the benchmark races the command against the peers and draws the ratio', () => {
  const plot = join(folder, 'ratios.svg');
  const flags = ['--sections', 'small', '--families', 'packing', '--device', 'cpu', '--seconds', '0.05'];
  const { status, stdout, stderr } = node('build/bench/main.js', ...flags, '--plot', plot);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  const [, ratio] = stdout.match(/^\| packing \|.* \| ([\d.]+×) \| \S+ \|$/m);
  expect(readFileSync(plot, 'utf8')).toContain(`>${ratio}<`);
});

test('a folder of models is raced against a peer, with each run on file and a wrong optimum found out', () => {
  mkdirSync(join(folder, 'lp'));
  write('lp/right.lp', 'Maximize\n x\nSubject To\n c: 2 x <= 11\nGeneral\n x\nEnd\n');
  write('models.tsv', 'File\t optimum\nlp/right.lp\t5\r\n \t\nwrong.lp\t5\n');
  const raw = join(folder, 'runs.jsonl');
  const flags = ['--sections', 'real', '--folder', folder, '--device', 'cpu', '--raw', raw];
  const right = node('build/bench/main.js', ...flags, '--models', 'right', '--solvers', 'hullbound', 'highs');
  expect(right).toMatchObject({ status: 0, stderr: '' });
  expect(right.stdout).toMatch(/^\| lp \| 1 \| [\d.]+ \| [\d.]+ \| [\d.]+× \| 1 \| 1 \|$/m);
  expect(parseLines(readFileSync(raw, 'utf8'))).toMatchObject([
    { solver: 'hullbound', checked: 5, peakBytes: expect.any(Number) },
    { solver: 'highs', checked: 5 },
  ]);
  write('lp/models.tsv', 'file\n../five.lp\n');
  const more = ['--folder', join(folder, 'lp'), '--solvers', 'hullbound', '--reuse', raw, '--jobs', '2'];
  const again = node('build/bench/main.js', ...flags, ...more);
  expect(again.stdout.split('### lp').map((part) => part.match(/.*all\*\* \| (\d)/s)[1])).toEqual(['2', '1']);
  expect(again).toMatchObject({ status: 1, stdout: expect.stringContaining('hullbound is wrong on wrong: its bound') });
  expect(again.stdout).toContain('(highs big-M)');
});

test('families of a module are measured side by side, in their order, and a failure names its family', () => {
  const module = pathToFileURL('build/bench/families/index.js');
  const families = 'two: (s, d) => packing(s, d, 2), three: (s, d) => packing(s, d, 3), bad: () => ({ version: 9 })';
  write('own.mjs', `import { packing } from '${module}'; export const families = { ${families} };`);
  const flags = ['--load', join(folder, 'own.mjs'), '--seconds', '0.01', '--device', 'cpu', '--jobs', '2'];
  const sections = ['--sections', 'scenarios', 'ablation', '--parts', 'cuts'];
  const { status, stdout, stderr } = node('build/bench/main.js', ...flags, ...sections, '--families', 'three', 'two');
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(stdout.match(/^\| \w+(?= \| 16 \|)/gm)).toEqual(['| three', '| two', '| three', '| two']);
  const failing = node('build/bench/main.js', ...flags, ...sections, '--families', 'bad');
  expect(failing).toMatchObject({ status: 1, stderr: expect.stringMatching(/^error: bad: /) });
});

test('the ablation on a folder has a row for each part, and marks its runs', () => {
  const [models, raw] = [join(folder, 'ablated'), join(folder, 'ablated.jsonl')];
  mkdirSync(models);
  write('ablated/models.tsv', 'file\tgap\n../five.lp\t0.01\n');
  const flags = ['--sections', 'ablation', '--folder', models, '--device', 'cpu', '--raw', raw, '--parts', 'cuts'];
  const outcome = node('build/bench/main.js', ...flags);
  expect(outcome).toMatchObject({ status: 0, stdout: expect.stringMatching(/^\| No `cuts` \| [\d.]+× \(1\)/m) });
  const runs = parseLines(readFileSync(raw, 'utf8'));
  expect(runs.map(({ disable, gap }) => [disable, gap])).toEqual([
    [undefined, 0.01],
    ['cuts', 0.01],
  ]);
});

test('a set of models is written to a new folder only', () => {
  const outcomes = [join(folder, 'conic'), folder].map((to) => node('build/bench/models.js', 'conic', to));
  expect(outcomes).toMatchObject([{ status: 0 }, { status: 1, stderr: expect.stringContaining('is not empty') }]);
  const tasks = readFolders([join(folder, 'conic')], /layout/);
  expect(tasks.map(({ source }) => JSON.parse(readFileSync(source, 'utf8')).name)).toEqual(
    tasks.map(({ name }) => name),
  );
});
