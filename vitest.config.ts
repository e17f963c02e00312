import { defineConfig } from 'vitest/config';
import { LOADED_FILES, moduleSource } from './scripts/loaders.js';

export default defineConfig({
  plugins: [{ name: 'loaders', load: (file) => (LOADED_FILES.test(file) ? moduleSource(file) : undefined) }],
  test: {
    include: ['packages/*/test/**/*.test.ts'],
    setupFiles: ['scripts/test-setup.ts'],
    testTimeout: 120_000,
    maxWorkers: '100%',
  },
});
