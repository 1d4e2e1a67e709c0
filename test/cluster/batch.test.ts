import { Queue } from 'bullmq';
import { expect, test } from 'vitest';
import { endless, runScript, timeless, times, tiny, until } from '../batch/support.js';
import { jsonl, parseLines } from '../cli/support.js';
import { PREFIX, cluster, comparable, describeWithRedis, models } from './support.js';

const withDemand = {
  ...tiny(),
  parameters: [{ name: 'd[0]', value: 2 }],
  constraints: [{ coefficients: { x: 1 }, lower: { parameters: { 'd[0]': 1 } } }],
};

describeWithRedis('a batch through Redis', () => {
  test("two workers give a local run's output for streams, files and bad input, and Redis is left clear", async () => {
    const hostile = { ...tiny('\u001B[2J\ud800'), variables: [...tiny().variables, { name: '__proto__' }] };
    const site = await cluster({
      'a.jsonl': `${models(150)}{"version": 1, "variables": [7]}\nnot json\n${jsonl([hostile])}`,
      'b.lp': 'Maximize\n obj: x + y\nSubject To\n c: x + 2 y <= 4\nBounds\n x <= 3\nEnd\n',
      'c.mps': 'NAME cut short\nROWS\n N obj\n',
    });
    await Promise.all([site.worker(), site.worker('--threads 2')]);
    const call = 'a.jsonl b.lp missing.lp c.mps --duals --gap 1e-6';
    const [{ status, stdout }, local] = await Promise.all([site.batch(call).done, site.local(call)]);
    expect(local.filter((result) => result.status === 'error')).toHaveLength(4);
    expect(comparable(stdout)).toEqual(local);
    expect([status, local.length]).toEqual([1, 156]);
    await site.expectCleared();
  });

  test('batches that run at once keep their own models, options and scenarios', async () => {
    const site = await cluster({
      'a.jsonl': models(60),
      'b.jsonl': jsonl(times(60, (i) => tiny(`other-${i}`))),
      'base.json': withDemand,
      'rows.csv': `d[0]\n${times(60, (i) => i / 4).join('\n')}\nx\n`,
    });
    await site.worker('--threads 2');
    const calls = [
      'a.jsonl --device exact',
      'b.jsonl --duals',
      'base.json --scenarios rows.csv',
      'base.json --set d=[7]',
    ];
    const remote = await Promise.all(calls.map((call) => site.batch(call).done));
    const local = await Promise.all(calls.map(site.local));
    expect(remote.map(({ stdout }) => comparable(stdout))).toEqual(local);
    expect(local.map(({ length }) => length)).toEqual([60, 60, 61, 1]);
    expect(local[3][0].objective).toBeCloseTo(7, 5);
    await site.expectCleared();
  });

  test('the library gives the same results as locally, reads a bounded way ahead, and lets the process end', async () => {
    const site = await cluster({});
    await site.worker();
    const { local, remote, read, closed } = await runScript(`
      const { DJC, Domain, Expr, Model, solveBatch, solveScenarios } = hullbound;
      const redis = ${JSON.stringify(site.url)};
      const model = new Model('plant');
      const x = model.variable('x', 2, Domain.inRange(0, 10));
      model.constraint(Expr.sum(x), Domain.greaterThan(4));
      const [a, b] = [x.index(0), x.index(1)];
      model.disjunction(DJC.AND(a.le(1), DJC.OR(b.le(0), b.ge(6))), a.ge(5));
      model.objective('minimize', Expr.dot([2, 1], x));
      async function all(where) {
        const options = { timeLimit: Infinity, nodeLimit: Infinity, nodeMemory: Infinity, ...where };
        const results = [];
        for await (const result of solveBatch([model, {}, ${JSON.stringify(tiny())}], options)) {
          results.push({ ...result, x: result.value?.(x) });
        }
        const rows = [{ d: new Float64Array([7]) }, { d: [NaN] }, {}];
        for await (const result of solveScenarios(${JSON.stringify(withDemand)}, rows, options)) results.push(result);
        return results;
      }
      let read = 0, closed = false;
      function* source() {
        try { for (;; read++) yield model; } finally { closed = true; }
      }
      for await (const { index } of solveBatch(source(), { redis })) {
        if (index === 20) break;
        await new Promise((resolve) => setTimeout(resolve, 10));
      }
      await solveBatch([model, model], { redis }).next();
      console.log(JSON.stringify({ local: await all({ threads: 1 }), remote: await all({ redis }), read, closed }));
    `);
    expect(remote.map(timeless)).toEqual(local.map(timeless));
    expect(remote.map(({ objective }) => objective)).toEqual([6, undefined, 5, 7, undefined, 5]);
    expect(remote[0].x).toEqual([0, 6]);
    expect(read).toBeLessThan(1000);
    expect(closed).toBe(true);
  });

  test('results come while a later model is under way, and Ctrl-C gives that one its best point', async () => {
    const site = await cluster({ 'a.jsonl': models(3) + jsonl(times(30, () => ({ ...endless(), name: 'gate' }))) });
    site.open('gate');
    const worker = await site.worker();
    const client = site.batch('a.jsonl');
    await until(() => client.output.stdout.split('\n').length > 3 && site.seen('gate').length > 0);
    client.child.kill('SIGINT');
    const { status, stdout } = await client.done;
    expect(status).toBe(130);
    expect(parseLines(stdout).map(({ stop }) => stop)).toEqual(['proved', 'proved', 'proved', 'aborted']);
    await site.expectCleared();
    expect(worker.child.exitCode).toBe(null);
  });

  test('slow models that share a chunk sized for quick ones are handed on to another worker', async () => {
    const slow = { ...endless(), name: 'gate' };
    const site = await cluster({ 'a.jsonl': jsonl([...times(400, () => tiny()), slow, slow, slow]) });
    site.open('gate');
    const first = await site.worker();
    site.batch('a.jsonl');
    await until(() => site.seen('gate').length > 0);
    const second = await site.worker();
    await until(() => site.seen('gate').length > 1);
    expect(site.seen('gate')).toEqual([first.child.pid, second.child.pid]);
  });

  test('a worker refuses a job that is not valid data, opens no path that a job names, and serves on', async () => {
    const site = await cluster({ 'a.jsonl': models(2), 'present.json': tiny() });
    await site.worker();
    const redis = site.redis();
    const queue = new Queue('chunks', { connection: redis, prefix: PREFIX });
    async function answer(name, options, job) {
      await redis.hset(`${PREFIX}:batch:${name}`, 'header', JSON.stringify({ options }), 'state', 'open');
      await redis.expire(`${PREFIX}:batch:${name}`, 100);
      await queue.add(name, { alone: false, jobs: [[0, job]] });
      const [, reply] = await redis.blpop(`${PREFIX}:replies:${name}`, 60);
      await redis.del(`${PREFIX}:batch:${name}`);
      return JSON.parse(reply);
    }
    const named = { kind: 'file', file: 'present.json', text: '' };
    expect((await answer('a', {}, named)).outcomes[0][1].message).toBe('present.json: the file is empty');
    expect((await answer('b', {}, { kind: 'file', file: 'present.json' })).reason).toContain('jobs[0][1].text');
    expect((await answer('c', { exact: './engine.js' }, named)).reason).toContain('exact must be one of');
    expect((await answer('d', { start: 'present.json' }, named)).reason).toContain('start must be an object');
    expect(comparable((await site.batch('a.jsonl').done).stdout)).toEqual(await site.local('a.jsonl'));
    await site.expectCleared();
  });
});
