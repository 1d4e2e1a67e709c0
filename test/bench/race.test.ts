import { expect, test } from 'vitest';
import { finished, race } from '../../bench/peers/race.js';

/** A pool on a made-up clock, on which `cost` gives the seconds of each model. */
function timedPool(cost) {
  async function run({ label }, count, { enough = Infinity, deadline, early }) {
    const answers = [];
    let seconds = 0;
    while (answers.length < count && seconds < enough) {
      const due = early && answers.length < early.count ? early.deadline : deadline;
      seconds += cost(label, answers.length);
      if (seconds > due) return { seconds: due, answers: [...answers, { status: 'timeLimit' }] };
      answers.push({ status: 'infeasible' });
    }
    return { seconds, answers };
  }
  return { threads: 1, run };
}

test('the best form takes the full time, a close one finishes, and a hopeless one stops once it has lost', async () => {
  const costs = { 'glpk.js big-M': 0.1, 'glpk.js hull': 50, 'HiGHS big-M': 0.2, 'HiGHS hull': 0.05 };
  const { count, runs, best } = await race(
    timedPool((label) => costs[label]),
    3,
  );
  expect(best.form.label).toBe('HiGHS hull');
  expect(best.seconds).toBeGreaterThanOrEqual(3);
  expect(runs.map((run) => finished(run) === count)).toEqual([true, false, false, true]);
  expect(runs[1].seconds).toBe(best.seconds);
});

test('a form that starts slowly and wins in the end is the peer, on a batch that takes it the full time', async () => {
  const cost = (label, index) => (label !== 'HiGHS big-M' ? 0.1 : index === 0 ? 1 : 0.01);
  const { count, runs, best } = await race(timedPool(cost), 3);
  expect(best.form.label).toBe('HiGHS big-M');
  expect(best.seconds).toBeGreaterThanOrEqual(3);
  expect(finished(best)).toBe(count);
  expect(runs).toHaveLength(4);
});

test('a form that leads the trial and then sticks on one model does not hold up the race', async () => {
  const { run } = timedPool((label, index) => (label !== 'glpk.js big-M' ? 0.5 : index === 5 ? 1e5 : 0.01));
  const times = [];
  const watched = (...job) => run(...job).then((result) => (times.push(result.seconds), result));
  const { best } = await race({ threads: 1, run: watched }, 3);
  expect(best.form.label).not.toBe('glpk.js big-M');
  expect(Math.max(...times)).toBeLessThan(20);
});
