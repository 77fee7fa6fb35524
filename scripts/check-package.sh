#!/usr/bin/env bash
# Installs the packed tarball elsewhere, as a user would, and checks what it loads. With --git, installs from a git URL.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"
echo '{ "private": true }' >package.json

if [[ ${1:-} == --git ]]; then
  npm install --silent "git+file://$checkout"
else
  (cd "$checkout" && npm pack --silent --pack-destination "$folder")
  npm install --silent --ignore-scripts ./eigenworks-*.tgz
fi

cp "$checkout"/test/package/* .
node installed.mjs
node installed.cjs
node_modules/.bin/eigenworks eigh "$checkout/samples/membrane.mtx" | grep 19.70242254
"$checkout/node_modules/.bin/tsc" --noEmit --strict --module nodenext --target es2023 types.mts
test -s node_modules/eigenworks/THIRD_PARTY_NOTICES.md
test -s node_modules/eigenworks/prebuilds/*/LICENSES.txt
