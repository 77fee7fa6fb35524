#!/usr/bin/env bash
# Runs every linter on every file. With --fix, formats the files instead.
set -euo pipefail
cd "$(dirname "$0")/.."

tools=build/lint-tools
if ! cmp -s scripts/lint-tools.txt $tools/installed.txt; then
  python3 -m venv $tools
  $tools/bin/pip install --quiet -r scripts/lint-tools.txt
  cp scripts/lint-tools.txt $tools/installed.txt
fi
PATH=$PWD/$tools/bin:$PWD/node_modules/.bin:$PATH
cpp_files() { find native test/native bench/native -name '*.[ch]pp' -print0; }

if [[ ${1:-} == --fix ]]; then
  cpp_files | xargs -0 clang-format -i
  ruff format --quiet bench
  biome check --write
  exit
fi

biome ci --error-on-warnings
ruff check bench
ruff format --check bench
shellcheck .ci/run scripts/*.sh
cpp_files | xargs -0 clang-format --dry-run --Werror
node scripts/check-layers.mjs

# clang-tidy reads the compile commands of a build. It takes omp.h from GCC, and ignores GCC's own flags.
node scripts/build.mjs --tests
mkdir -p build/tidy
sed 's/ -fcx-fortran-rules//' build/native/compile_commands.json >build/tidy/compile_commands.json
sed 's/__malloc__ (omp_free)/__malloc__/' "$(c++ -print-file-name=include/omp.h)" >build/tidy/omp.h
find native test/native bench/native -name '*.cpp' -print0 |
  xargs -0 -n 1 -P "$(getconf _NPROCESSORS_ONLN)" clang-tidy --quiet -p build/tidy --extra-arg="-isystem$PWD/build/tidy" \
    2> >(grep -v 'warnings\? generated' >&2)
