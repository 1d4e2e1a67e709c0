// Times our default solve against a direct call of glpk.js on the plain LPs and MILPs of some folders.
import { readdirSync } from 'node:fs';
import { join, relative } from 'node:path';
import { Command } from 'commander';
import { readModel, type Result, solve } from 'hullbound';
import { pattern, positive, runScript, typedPath } from './arguments.js';
import { programOf } from './contest/program.js';
import { ABSOLUTE_GAP, DEFAULT_GAP } from './gaps.js';
import { factor, figure, tableHead, tableRow, verdict } from './markdown.js';
import { type PeerAnswer, openPeers } from './peers/solvers.js';

const TARGET: number = 1.5;
/** A quick solve is repeated for this many seconds and its best time taken, which leaves out compilation. */
const REPEAT_SECONDS: number = 1.5;
const MODEL_FILE: RegExp = /\.(mps|lp)(\.gz)?$/i;

async function bestTime<T>(run: () => T | Promise<T>): Promise<{ answer: T; seconds: number }> {
  let seconds = Infinity;
  for (let spent = 0; ;) {
    const start = performance.now();
    const answer = await run();
    const taken = (performance.now() - start) / 1000;
    seconds = Math.min(seconds, taken);
    if ((spent += taken) >= REPEAT_SECONDS) return { answer, seconds };
  }
}

function disagree(ours: Result, theirs: PeerAnswer): boolean {
  if (ours.stop !== 'proved') return false;
  if (theirs.status !== 'optimal') return theirs.status === 'infeasible' && ours.status !== 'infeasible';
  const allowed = ABSOLUTE_GAP + 2 * DEFAULT_GAP * Math.abs(theirs.objective);
  return ours.objective === null || Math.abs(ours.objective - theirs.objective) > allowed;
}

async function compare(folders: string[], { timeLimit, only }: { timeLimit: number; only: RegExp }): Promise<void> {
  const peer = (await openPeers())['glpk.js'];
  const files = folders.map(typedPath).flatMap((folder) =>
    readdirSync(folder, { encoding: 'utf8', recursive: true })
      .filter((name) => MODEL_FILE.test(name) && only.test(name))
      .toSorted()
      .map((name) => ({ path: join(folder, name), label: relative(join(folder, '..'), join(folder, name)) })),
  );
  const times: [ours: number, theirs: number][] = [];
  console.log(tableHead(['File', 'Status', 'Ours (ms)', 'glpk.js (ms)', 'Ratio']));
  for (const { path, label } of files) {
    const model = await readModel(path);
    if (model.disjunctions?.length || model.cones?.length || model.logic?.length) continue;
    const direct = peer(programOf(model));
    const ours = await bestTime(() => solve(model, { timeLimit }));
    const theirs = await bestTime(() => direct(DEFAULT_GAP, timeLimit));
    if (disagree(ours.answer, theirs.answer)) throw new Error(`${label}: our answer differs from that of glpk.js`);
    const finished = [ours.answer.stop === 'proved', theirs.answer.status !== 'timeLimit'];
    const both = finished.every(Boolean);
    if (both) times.push([ours.seconds, theirs.seconds]);
    const cells = [ours, theirs].map(({ seconds }, k) => (finished[k] ? figure(1000 * seconds) : 'stopped'));
    console.log(tableRow([label, ours.answer.status, ...cells, both ? factor(ours.seconds / theirs.seconds) : '']));
  }
  if (times.length === 0) throw new Error('no plain LP or MILP was finished by both solvers');

  const total = (k: number): number => times.reduce((sum, pair) => sum + pair[k], 0);
  const mean = Math.exp(times.reduce((sum, [ours, theirs]) => sum + Math.log(ours / theirs), 0) / times.length);
  const ratio = total(0) / total(1);
  console.log(
    `\nOn the ${times.length} files that both finish: ${factor(ratio)} in total, ${factor(mean)} in geometric mean.`,
  );
  console.log(`Target, at most ${factor(TARGET)} in total: ${verdict(ratio <= TARGET)}.`);
  // On the smallest files, checking the model and the answer costs more than simplex does.
  const excesses = times.map(([ours, theirs]) => ours - TARGET * theirs).filter((seconds) => seconds > 0);
  if (excesses.length > 0) {
    console.log(
      `${excesses.length} files are over ${factor(TARGET)}, by ${figure(1000 * Math.max(...excesses))} ms at most.`,
    );
  }
}

await runScript(
  new Command('exact')
    .description('Times the default solve against a direct call of glpk.js; neither includes reading the file.')
    .argument('<folders...>', 'folders of MPS and LP files, such as Netlib and MIPLIB')
    .option('--time-limit <seconds>', 'for each solver on each file', positive, 20)
    .option('--only <pattern>', 'the files whose names match', pattern, /./)
    .action(compare),
);
