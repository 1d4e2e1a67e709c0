import { setImmediate as turn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { inOrder } from '../../src/batch/run/in-order.js';
import { times } from './support.js';

async function* endlessJobs() {
  for (;;) yield { kind: 'error', message: '' } as const;
}

test.each([
  [1, 100],
  [9000, 11],
])('behind a slow model, results of %i values are read ahead only to %i', async (size, most) => {
  const values = Object.fromEntries(times(size, (j) => [j, 0]));
  let submitted = 0;
  let running = 0;
  let finishFirst;
  const executor = {
    get hungry() {
      return running < 2;
    },
    async submit(_, index) {
      submitted++;
      running++;
      await (index === 0 ? new Promise((resolve) => (finishFirst = resolve)) : turn());
      running--;
      return { status: 'optimal', values, name: String(index) };
    },
    close() {},
  };
  const outcomes = inOrder(endlessJobs(), executor, 100, undefined);
  const first = outcomes.next();
  for (let i = 0; i < 300; i++) await turn();
  expect(submitted).toBe(most);

  finishFirst();
  const names = [(await first).value.name];
  for await (const { name } of outcomes) if (names.push(name) === 200) break;
  expect(names).toEqual(times(200, String));
});
