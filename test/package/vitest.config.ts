import { defineConfig } from 'vitest/config';

// These install from the registry and take minutes, so they are no part of `npm test`.
export default defineConfig({ test: { include: ['test/package/*.check.ts'], testTimeout: 600_000 } });
