import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Dawn must stay on one thread of its process.
    pool: 'forks',
    // The default leaves a core free, and on two cores would run one file at a time.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    // Timings made beside other tests must not become the user's.
    env: { XDG_CACHE_HOME: resolve('node_modules/.cache') },
    reporters: process.env.CI ? ['default', './scripts/no-skips.mjs'] : ['default'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
