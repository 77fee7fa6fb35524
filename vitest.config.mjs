import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.mjs'],
    testTimeout: 120_000,
    maxWorkers: 2,
    // The built library and the numerical helpers run as Node loads them, with no transform in their inner loops.
    server: { deps: { external: [/\/dist\//, /\/test\/support\/(dense|accuracy|generate)\.mjs/] } },
  },
});
