import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { freePort } from '../../bench/redis-server.js';
import { parseAddress } from '../../src/cluster/address.js';
import { connect } from '../../src/cluster/connection.js';
import { DEFAULT_TIMING, redoSeconds } from '../../src/cluster/timing.js';
import { expectKnown, runScript, scratch, startNode, until } from '../batch/support.js';
import { parseLines, run } from '../cli/support.js';
import { PASSWORD, cluster, describeWithRedis, models } from './support.js';

const files = { 'a.jsonl': models(3) };

async function refusal(url) {
  const error = await connect(parseAddress(url)).then(
    (redis) => redis.disconnect(),
    (error) => error,
  );
  expect(error).toMatchObject({ name: 'ClusterError' });
  return error.message;
}

test("the default times have a killed worker's chunk redone within 30 s", () => {
  expect(parseAddress('redis://127.0.0.1').timing).toEqual(DEFAULT_TIMING);
  expect(redoSeconds(DEFAULT_TIMING)).toBeLessThan(30);
  expect(redoSeconds({ ...DEFAULT_TIMING, lock: 30, stall: 30 })).toBeGreaterThan(30);
});

test('a URL gives the server, the credentials, the namespace and the times', () => {
  expect(parseAddress('rediss://ann:a%2Fb@[::1]:7000/3?namespace=lab&lock=2.5')).toEqual({
    label: 'rediss://[::1]:7000/3',
    server: { host: '::1', port: 7000, db: 3, username: 'ann', password: 'a/b', tls: {} },
    namespace: 'lab',
    timing: { ...DEFAULT_TIMING, lock: 2.5 },
  });
  expect(parseAddress('rediss://localhost').server).toMatchObject({ port: 6379, tls: { servername: 'localhost' } });
});

test.each([
  [':secret@localhost', 'must be like'],
  ['http://:secret@localhost', 'must be like'],
  ['redis://:secret@', 'must be like'],
  ['redis://ann:123/secret@localhost', 'must be like'],
  ['redis://ann:123?secret@localhost', 'must be like'],
  ['redis://ann:123#secret@localhost', 'must be like'],
  ['redis://:secret%@localhost', 'stray %'],
  ['redis://localhost/secret', 'number of a database'],
  ['redis://localhost?password=secret', 'unknown parameter'],
  ['redis://localhost?lock=secret', 'lock in seconds'],
  ['redis://localhost?stall=0', 'stall in seconds'],
  ['redis://localhost?namespace=a:secret', 'namespace as'],
  ['redis://localhost?ca=secret', 'need rediss://'],
  ['rediss://localhost?ca=secret', 'cannot be read (ENOENT)'],
  ['rediss://localhost?key=secret', 'together'],
])('the URL %s is refused without being quoted', (url, reason) => {
  expect(() => parseAddress(url)).toThrow(expect.objectContaining({ name: 'OptionError' }));
  expect(() => parseAddress(url)).toThrow(reason);
  expect(() => parseAddress(url)).not.toThrow(/secret|123/);
});

test('a closed port is said with no retry and no password, by both commands and the library', async () => {
  const port = await freePort();
  const url = `redis://:secret@127.0.0.1:${port}`;
  const folder = scratch(files);
  for (const call of ['batch a.jsonl', 'worker']) {
    const { status, stdout, stderr } = await run(folder, `${call} --redis ${url}`);
    expect([status, stdout]).toEqual([1, '']);
    expect(stderr).toMatch(
      new RegExp(`^error: cannot connect to Redis at redis://127.0.0.1:${port}: .*ECONNREFUSED.*\n$`),
    );
    expect(stderr).not.toContain('secret');
  }
  const [typed, shown] = await runScript(`
    const error = await hullbound.solveBatch([], { redis: '${url}' }).next().catch((error) => error);
    const { inspect } = await import('node:util');
    console.log(JSON.stringify([error instanceof hullbound.ClusterError, inspect(error, true, null)]));
  `);
  expect(typed).toBe(true);
  expect(shown).not.toContain('secret');
});

test('without the optional packages a local batch runs, and --redis says what to install', async () => {
  const folder = scratch({ ...files, 'package.json': { type: 'module', version: '0.0.0' } });
  cpSync('dist', join(folder, 'dist'), { recursive: true });
  mkdirSync(join(folder, 'node_modules'));
  for (const name of ['commander', 'csv-parse', 'glpk.js', 'iconv-lite']) {
    symlinkSync(resolve('node_modules', name), join(folder, 'node_modules', name));
  }
  const call = (...words) => startNode(['dist/cli/main.js', ...words], { cwd: folder }).done;
  expectKnown(parseLines((await call('batch', 'a.jsonl')).stdout), 3);
  const redis = ['--redis', `redis://127.0.0.1:${await freePort()}`];
  for (const { status, stderr } of [await call('batch', 'a.jsonl', ...redis), await call('worker', ...redis)]) {
    expect([status, stderr]).toEqual([1, expect.stringContaining('npm install bullmq ioredis')]);
  }
});

describeWithRedis('connecting to Redis', () => {
  test('TLS works with a password and certificates on both sides, and an unknown authority is refused', async () => {
    const folder = scratch();
    const [cert, key] = ['cert.pem', 'key.pem'].map((name) => join(folder, name));
    const request = 'req -x509 -nodes -days 1 -newkey rsa:2048 -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
    execFileSync('openssl', [...request.split(' '), '-out', cert, '-keyout', key], { stdio: 'ignore' });
    const tls = ['--tls-cert-file', cert, '--tls-key-file', key, '--tls-ca-cert-file', cert];
    const site = await cluster(files, {
      scheme: 'rediss',
      query: String(new URLSearchParams({ ca: cert, cert, key })),
      listen: (port) => ['--port', '0', '--tls-port', port, ...tls],
    });
    const worker = await site.worker();
    const { stdout, stderr } = await site.batch('a.jsonl').done;
    expectKnown(parseLines(stdout), 3);
    expect(stderr + worker.output.stderr).not.toContain('same');
    const [bare] = site.url.split('?');
    expect(await refusal(bare)).toMatch(/self.signed.*\?ca=FILE/);
    expect(await refusal(bare.replace('rediss', 'redis'))).toContain('rediss://');
  });

  test('a wrong or missing password and a wrong database are said, with no password', async () => {
    const site = await cluster(files);
    const server = `127.0.0.1:${site.port}`;
    const wrong = await refusal(`redis://:secret@${server}`);
    expect(wrong).toContain('WRONGPASS');
    expect(wrong).not.toContain('secret');
    expect(await refusal(`redis://${server}`)).toContain('HULLBOUND_REDIS_PASSWORD');
    expect(await refusal(`${site.url}/99`)).toContain('out of range');
  });

  test('a server that repeats the password in its error is not quoted', async () => {
    const site = await cluster({}, { listen: (port) => ['--port', port, '--rename-command', 'AUTH', ''] });
    expect(await refusal(site.url)).toMatch(/unknown command 'auth'$/i);
  });

  test('that there is no worker is said at once, and the batch goes on when one comes', async () => {
    const site = await cluster(files);
    const client = site.batch('a.jsonl --quiet');
    await until(() => client.output.stderr.includes('warning: no worker serves'));
    await site.worker();
    expectKnown(parseLines((await client.done).stdout), 3);
  });

  test('a worker of another namespace is no worker, and the client gives up after its wait', async () => {
    const site = await cluster(files);
    await site.worker();
    const call = `batch a.jsonl --redis redis://127.0.0.1:${site.port}?namespace=lab&wait=0.3`;
    const { status, stdout, stderr } = await run(site.folder, call, { env: { HULLBOUND_REDIS_PASSWORD: PASSWORD } });
    expect([status, stdout]).toEqual([1, '']);
    expect(stderr).toMatch(/error: no worker serves .* in the namespace lab, and none came in 0.3 s/);
    expect(await site.redis().keys('*:lab:*-*-*')).toEqual([]);
  });
});
