// One thread of a `PeerPool`. It answers each message with one message.
import { parentPort } from 'node:worker_threads';
import { memberOf } from '../batch.js';
import { loadFamilies } from '../families/load.js';
import type { PeerJob, PeerLimits, Solved } from './pool.js';
import { milpOf } from './forms.js';
import { openPeers, type PeerAnswer, type PreparedSolve } from './solvers.js';

const peers = await openPeers();
let prepare: (index: number) => PreparedSolve;
let count = 0;

/** Takes models in order from a counter that all threads share, until there are no more or a limit is hit. */
function work(next: Int32Array, { gap, enough = Infinity, deadline, early }: PeerLimits): Solved[] {
  let started = performance.now();
  const elapsed = (): number => (performance.now() - started) / 1000;
  const solved: Solved[] = [];
  while (elapsed() < enough) {
    const index = Atomics.add(next, 0, 1);
    if (index >= count) break;
    // The clock stands still while a model is made and converted. Doing so ahead for a long batch would fill the heap.
    const paused = performance.now();
    const solve = prepare(index);
    started += performance.now() - paused;
    const due = early && index < early.count ? early.deadline : deadline;
    const left = due - elapsed();
    const answer: PeerAnswer = left > 0 ? solve(gap, left) : { status: 'timeLimit' };
    solved.push({ index, answer, at: elapsed() });
    if (answer.status === 'timeLimit') Atomics.store(next, 0, count);
  }
  return solved;
}

parentPort!.on('message', async (job: PeerJob) => {
  if (job.kind === 'prepare') {
    const { form, batch } = job;
    const family = (await loadFamilies(batch.load))[batch.family];
    prepare = (index) => peers[form.peer](milpOf(memberOf(family, index), form));
    count = batch.count;
  }
  parentPort!.postMessage(job.kind === 'solve' ? work(job.next, job.limits) : [], []);
});
