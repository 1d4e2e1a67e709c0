import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { readModel, solve, solveBatch, writeModel } from '../../dist/index.js';
import { shownArgument } from '../../src/djc/secrets.js';
import { collect, scratch, startNode, tiny } from '../batch/support.js';
import { COMMAND, parseLines } from './support.js';

// These stand where a file or a value is due, so nothing connects to them.
const URLS = [
  'redis://u:secret@host',
  'rediss://:top secret@host:6380/2',
  'REDIS://secret@host',
  'redis://u:a/secret#b@secret@host',
  'redis://host?password=secret',
  'valkey://u:secret@host',
  'https://u:secret@host/model.lp',
  'u:secret@host:6379',
];

test.each(['a@b.json', 'runs/12:30@lab.lp', 'C:\\me@work\\a.mps', 'redis/a@b.lp', 'https://host/@scope/a.lp'])(
  'the path %s is shown as it is',
  (path) => expect(shownArgument(path)).toBe(path),
);

test('URLs among the inputs of a batch leave no password in any output', async () => {
  const cwd = scratch({ 'a.json': tiny() });
  const call = [COMMAND, 'batch', 'a.json', ...URLS, '--out', 'out.jsonl', '--report', 'page.html'];
  const { status, stdout, stderr } = await startNode(call, { cwd }).done;
  const files = readdirSync(cwd).map((name) => readFileSync(join(cwd, name), 'utf8'));
  expect([status, files.length]).toEqual([1, 4]);
  expect([stdout, stderr, ...files].join()).not.toContain('secret');
  expect(parseLines(readFileSync(join(cwd, 'out.jsonl'), 'utf8'))[1]).toMatchObject({ file: 'redis://***@host' });
});

test('a wrong call is not echoed with its password', async () => {
  const url = URLS[1];
  const cwd = scratch({ 'a.json': tiny() });
  const calls = [[url], ['solve', url], ['batch', 'a.json', `--reddis=${url}`], ['batch', 'a.json', '--out', url]];
  for (const call of calls) {
    const { stdout, stderr } = await startNode([COMMAND, ...call], { cwd }).done;
    expect(stderr).toContain('rediss://***@host');
    expect(stdout + stderr).not.toContain('secret');
  }
});

test("the library's errors and results hold no password", async () => {
  const [url] = URLS;
  const calls = [readModel(url), writeModel(tiny(), `${url}.lp`), solve(url), solve(tiny(), { device: url })];
  const outputs = await Promise.all(calls.map((call) => call.catch((error) => error)));
  outputs.push(await collect(solveBatch([url], { threads: 1 })));
  for (const output of outputs) {
    expect(inspect(output)).toContain('redis://***@host');
    expect(inspect(output)).not.toContain('secret');
  }
});
