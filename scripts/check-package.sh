#!/usr/bin/env bash
# Installs the packed tarball elsewhere, as a user would, and tries it with other runtimes and libraries. Linux x64 only.
# With --git, installs from a git URL.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"
cp -r "$checkout"/test/package/* "$checkout/examples/electron" .
(cd "$checkout" && npm pack --silent --pack-destination "$folder")

(python3 -m venv python && python/bin/pip install --quiet --disable-pip-version-check --no-compile scipy) &
python_ready=$!
if [[ ${1:-} == --git ]]; then
  npm install --silent --no-bin-links --ignore-scripts
  npm install --silent "git+file://$checkout"
else
  # No links: two of the packages have a program named node.
  npm install --silent --no-bin-links --ignore-scripts ./eigenworks-*.tgz
  npm rebuild --silent --ignore-scripts eigenworks publint @arethetypeswrong/cli
fi
PATH=$PATH:$folder/node_modules/.bin

for check in installed.mjs installed.cjs libraries.mjs desktop.mjs; do node $check; done
eigenworks eigh "$checkout/samples/membrane.mtx" --plot modes.svg | grep 19.70242254
bash types.sh "$checkout/node_modules"
node guides.mjs "$checkout"
test -s node_modules/eigenworks/THIRD_PARTY_NOTICES.md
test -s node_modules/eigenworks/licenses/Apache-2.0.txt
test -s node_modules/eigenworks/prebuilds/linux-x64/LICENSES.txt

chmod +x node_modules/node-2?/bin/node node_modules/@oven/*/bin/bun node_modules/@deno/*/deno
for runtime in node node_modules/node-2?/bin/node node_modules/@oven/*/bin/bun; do
  "$runtime" --version
  DO_NOT_TRACK=1 timeout 60 "$runtime" smoke.mjs
done
DENO_NO_UPDATE_CHECK=1 DENO_DIR=$folder/deno timeout 60 node_modules/@deno/*/deno run --allow-all smoke.mjs

publint --strict eigenworks-*.tgz
attw --no-definitely-typed --format ascii eigenworks-*.tgz

wait $python_ready
node files.mjs python/bin/python
