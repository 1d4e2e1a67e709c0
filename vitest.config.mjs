import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Dawn must stay on one thread of its process.
    pool: 'forks',
    // Timings made beside other tests must not become the user's.
    env: { XDG_CACHE_HOME: resolve('node_modules/.cache') },
    reporters: process.env.CI ? ['default', './scripts/no-skips.mjs'] : ['default'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
