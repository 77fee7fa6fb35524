import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** The slowest file is a short one, and would otherwise start last and run alone. */
class SlowestFirst extends BaseSequencer {
  async sort(files) {
    const isSlowest = ({ moduleId }) => Number(moduleId.includes('stcollection'));
    return (await super.sort(files)).sort((a, b) => isSlowest(b) - isSlowest(a));
  }
}

// The runner starts its workers with this program, so they can be on another C library or processor than it is.
if (process.env.EIGENWORKS_TEST_NODE) process.execPath = process.env.EIGENWORKS_TEST_NODE;

const include = ['test/**/*.test.mjs'];
const exclude = ['test/cluster/**', '**/node_modules/**'];
/** These need the sources, or a helper that is built with them. */
const OF_THE_CHECKOUT = ['test/declarations.test.mjs', 'test/runtime/{device,operations}.test.mjs'];

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: 'main', include, exclude } },
      // For scripts/platforms, which runs the suite inside an unpacked tarball.
      {
        extends: true,
        test: {
          name: 'packed',
          include,
          exclude: [...exclude, ...OF_THE_CHECKOUT],
          env: { EIGENWORKS_TEST_PACKED: '1' },
        },
      },
      // These need the optional builds, and the second a GPU.
      { extends: true, test: { name: 'cluster', include: ['test/cluster/*.test.mjs'] } },
      {
        extends: true,
        test: { name: 'cuda', include: ['test/runtime/device.test.mjs'], env: { EIGENWORKS_TEST_GPU: '1' } },
      },
    ],
    testTimeout: 120_000,
    maxWorkers: 2,
    sequence: { sequencer: SlowestFirst },
    // The built library and the numerical helpers run as Node loads them, with no transform in their inner loops.
    server: { deps: { external: [/\/dist\//, /\/test\/support\/(dense|accuracy|generate)\.mjs/] } },
  },
});
