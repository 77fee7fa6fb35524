#!/usr/bin/env bash
# A build from source on a user's machine: through node-gyp, in an installed copy, with Debian's Clang.
# shellcheck source=scripts/platforms/common.sh
source "$(dirname "$0")/common.sh"
need clang-16 make

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"
npm init --yes >/dev/null
npm install --silent "$tarball"
cd node_modules/eigenworks
# The install hook has found a prebuild, and compiled nothing.
test ! -e build
rm -r prebuilds
CC=clang-16 CXX=clang++-16 npm_config_nodedir=$(node -p 'path.join(process.execPath, "../..")') \
  npm exec --call 'node-gyp rebuild --silent'
cd "$folder"
cp "$checkout/test/package/smoke.mjs" .
node smoke.mjs
