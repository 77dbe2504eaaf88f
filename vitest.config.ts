import { createRequire } from 'node:module';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Vite would give our source graphql's ES module build while Yoga and Pothos load its CommonJS one.
  resolve: { alias: [{ find: /^graphql$/, replacement: createRequire(import.meta.url).resolve('graphql') }] },
  test: {
    // Many tests wait for a child process or a flush, so no core is held back.
    maxWorkers: '100%',
    testTimeout: 60_000,
    hookTimeout: 60_000,
    projects: [
      { extends: true, test: { name: 'quick', include: ['test/**/*.test.ts'], exclude: ['test/external/**'] } },
      { extends: true, test: { name: 'external', include: ['test/external/**/*.test.ts'] } },
    ],
  },
});
