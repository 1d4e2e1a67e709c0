import { availableParallelism } from 'node:os';
import { isDeepStrictEqual } from 'node:util';
import { problemFromJson } from '../../src/djc/json/read.js';
import { DEFAULT_GAP } from '../../src/djc/options.js';
import { batchOf, sizeBatch, timeBatch } from '../batch.js';
import { verifyResults, WrongAnswer } from '../cross-check.js';
import { factor, figure, tableHead, tableRow, verdict } from '../markdown.js';
import { commandFlags, type Settings, TARGET_SECONDS } from '../settings.js';
import { geometricMean } from '../targets.js';

/** The one-thread batch, as a multiple of the peers' batch time. Start-up and warm-up do not divide among threads. */
const BATCH_SHARE: number = 2;

const TARGET_ON_TWO: number = 1.7;

/** The gain from more threads, whose answers must be those of one thread to the last digit. */
export async function threadScaling(settings: Settings): Promise<void> {
  const cores = availableParallelism();
  if (cores < 2) return console.log('This machine has one core.');
  const counts = [...new Set([2, cores])];
  const flags = (threads: number): string[] => commandFlags({ ...settings, threads });
  console.log('The whole process on the same batch. Every thread count must give the same answers.\n');
  console.log(tableHead(['Family', 'Models', 'Models per second, 1 thread', ...counts.map((n) => `${n} threads`)]));
  const gainsOnTwo: number[] = [];
  for (const [name, family] of settings.families) {
    const one = await sizeBatch((count) => batchOf(family, count), flags(1), BATCH_SHARE * settings.seconds);
    const problems = one.models.map((model) => problemFromJson(model));
    verifyResults(problems, one.results, DEFAULT_GAP);
    const gains: number[] = [];
    for (const threads of counts) {
      const { seconds, results } = await timeBatch(one.models, flags(threads));
      const differing = one.results.findIndex(
        (result, i) => !isDeepStrictEqual({ ...result, stats: null }, { ...results[i], stats: null }),
      );
      if (differing >= 0) throw new WrongAnswer(differing, `its result differs between 1 and ${threads} threads`);
      gains.push(one.seconds / seconds);
    }
    gainsOnTwo.push(gains[0]);
    console.log(tableRow([name, `${problems.length}`, figure(problems.length / one.seconds), ...gains.map(factor)]));
  }
  const mean = geometricMean(gainsOnTwo);
  const outcome = settings.seconds >= TARGET_SECONDS ? verdict(mean >= TARGET_ON_TWO) : 'not judged in this run';
  console.log(`\nGeometric mean on 2 threads: ${factor(mean)}. Target ${TARGET_ON_TWO}×: ${outcome}.`);
}
