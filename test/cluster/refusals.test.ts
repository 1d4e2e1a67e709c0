import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { LOOPBACK } from '../../bench/redis-server.js';
import { sleep } from '../../src/cluster/timing.js';
import { expectKnown, until } from '../batch/support.js';
import { parseLines } from '../cli/support.js';
import { cluster, describeWithRedis, models } from './support.js';

/** Makes the server the replica of a master that never answers. */
async function demote(redis) {
  const master = createServer((socket) => socket.on('error', () => {})).listen(0, LOOPBACK);
  onTestFinished(() => void master.close());
  await once(master, 'listening');
  await redis.replicaof(LOOPBACK, master.address().port);
}

const OUTAGES = {
  READONLY: [demote, (redis) => redis.replicaof('NO', 'ONE')],
  OOM: [(redis) => redis.config('SET', 'maxmemory', 1), (redis) => redis.config('SET', 'maxmemory', 0)],
};

describeWithRedis('a Redis that refuses commands', () => {
  test.each(Object.keys(OUTAGES))('with %s for two seconds costs a batch no model', async (reply) => {
    const [begin, end] = OUTAGES[reply];
    const site = await cluster({ 'a.jsonl': models(120, { 3: 'gate' }) });
    const worker = await site.worker();
    const client = site.batch('a.jsonl');
    await until(() => site.seen('gate').length > 0);
    await begin(site.redis());
    site.open('gate');
    const warning = `refuses commands (${reply} `;
    await until(() => (client.output.stderr + worker.output.stderr).includes(warning));
    await sleep(2000);
    await end(site.redis());
    const { status, stdout, stderr } = await client.done;
    expect(status, stderr).toBe(0);
    const results = parseLines(stdout);
    results[3].name = 'model-3';
    expectKnown(results, 120);
    expect(stderr.split(warning).length).toBeLessThanOrEqual(2);
    expect(worker.child.exitCode).toBeNull();
  });

  test('from the start has a client and a worker wait', async () => {
    const site = await cluster({ 'a.jsonl': models(5) });
    await demote(site.redis());
    const [client, worker, leaver] = [site.batch('a.jsonl'), site.startWorker(), site.startWorker()];
    await until(() => [client, worker, leaver].every(({ output }) => output.stderr.includes('READONLY')));
    leaver.child.kill('SIGTERM');
    expect((await leaver.done).status).toBe(0);
    await site.redis().replicaof('NO', 'ONE');
    expectKnown(parseLines((await client.done).stdout), 5);
  });

  test('for longer than `wait` ends the batch with the reason', async () => {
    const site = await cluster({ 'a.jsonl': models(5) }, { query: 'wait=1' });
    await OUTAGES.OOM[0](site.redis());
    const { status, stderr } = await site.batch('a.jsonl').done;
    expect([status, stderr]).toEqual([1, expect.stringMatching(/error: .* refused by Redis .* for 1 s: OOM command/)]);
  });
});
