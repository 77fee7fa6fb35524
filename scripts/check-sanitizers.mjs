// Builds the addon with ASan and UBSan, and runs the tests of small sizes on it. Needs GCC on Linux.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { main, root, run } from './build/tools.mjs';
import { buildVariant, configureVariant } from './build/variant.mjs';
import { fetchWheels } from './build/wheels.mjs';

const TESTS = ['properties', 'bad-input', 'gsvd', 'product-svd', 'updating'];

main(() => {
  // The everyday build answers for warnings. The sanitizers bring false ones.
  delete process.env.CXXFLAGS;
  const folder = configureVariant('sanitized', {
    CMAKE_BUILD_TYPE: 'None',
    CMAKE_CXX_FLAGS:
      '-Og -fsanitize=address,undefined -fno-sanitize-recover=all --param asan-instrumentation-with-call-threshold=0',
    EIGENWORKS_OPENBLAS_DIR: fetchWheels('openblas'),
    EIGENWORKS_BASELINE_ONLY: 'ON',
  });
  buildVariant(folder, join(folder, 'prebuilds', `${process.platform}-${process.arch}`));
  const library = (/** @type {string} */ name) =>
    execFileSync('c++', [`-print-file-name=${name}`], { encoding: 'utf8' }).trim();
  const env = {
    ...process.env,
    // node-gyp-build looks here instead of in the package.
    EIGENWORKS_PREBUILD: folder,
    LD_PRELOAD: `${library('libasan.so')} ${library('libstdc++.so')}`,
    UBSAN_OPTIONS: 'print_stacktrace=1',
    // Node frees little at its exit.
    ASAN_OPTIONS: 'detect_leaks=0:allocator_may_return_null=1',
  };
  const files = process.argv.length > 2 ? process.argv.slice(2) : TESTS.map((name) => `test/${name}.test.mjs`);
  run(process.execPath, [join(root, 'node_modules/vitest/vitest.mjs'), 'run', ...files], { env, stdio: 'inherit' });
});
