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
cpp_files() { find native test bench/native \( -name '*.[ch]pp' -o -name '*.cu' -o -name '*.[ch]' \) -print0; }

if [[ ${1:-} == --fix ]]; then
  cpp_files | xargs -0 clang-format -i
  ruff format --quiet bench scripts test
  biome check --write
  exit
fi

biome ci --error-on-warnings
ruff check bench scripts test
ruff format --check bench scripts test
shellcheck --external-sources .ci/* scripts/*.sh scripts/platforms/*.sh
cpp_files | xargs -0 clang-format --dry-run --Werror
node scripts/check-layers.mjs
node scripts/docs.mjs --check

node scripts/tidy.mjs
xargs -0 -n 1 -P "$(getconf _NPROCESSORS_ONLN)" <build/tidy/files.txt \
  clang-tidy --quiet -p build/tidy --config-file=.clang-tidy --extra-arg="-isystem$PWD/build/tidy" \
  2> >(grep -v 'warnings\? generated' >&2)
