import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    globalSetup: ['test/support/fresh-build.js', 'test/support/private-cache.js'],
    setupFiles: 'test/support/take-coverage.js',
    forceRerunTriggers: ['**/{src,methods,attrs}/**'],
    // The build is run as users run it, without vitest's transforms.
    server: { deps: { external: [/\/dist\//] } },
    // The default leaves one CPU idle, which on two is half.
    maxWorkers: availableParallelism(),
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
