import fs from 'node:fs';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  plugins: [
    {
      name: 'proto-as-text',
      load: (file) =>
        file.endsWith('.proto') ? `export default ${JSON.stringify(fs.readFileSync(file, 'utf8'))};` : undefined,
    },
  ],
  test: {
    include: ['packages/*/test/**/*.test.ts'],
    setupFiles: ['scripts/test-setup.ts'],
    testTimeout: 120_000,
  },
});
