# shellcheck shell=bash
# What .ci/run, .ci/platforms and the checks in this folder share.
set -euo pipefail
checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
work=$checkout/build/platforms
tarball=$work/eigenworks.tgz

step() { printf '\n== %s (at %d s)\n' "$1" "$SECONDS"; }

# Installs Debian packages.
need() {
  dpkg -s "$@" >/dev/null 2>&1 && return
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

pack() {
  mkdir -p "$work"
  mv "$work/$(cd "$checkout" && npm pack --silent --pack-destination "$work")" "$tarball"
}

# Unpacks an npm package into a folder, whatever platform it is for.
fetch_package() {
  [[ -d $2 ]] && return
  mkdir -p "$2.part"
  (cd "$2.part" && tar -xzf "$(npm pack --silent "$1")" --strip-components=1)
  mv "$2.part" "$2"
}

# Unpacks the tarball, adds the test suite, and goes there. The tests' own dependencies are the checkout's.
enter_suite() {
  rm -rf "$work/suite-$1"
  mkdir -p "$work/suite-$1"
  cd "$work/suite-$1"
  tar -xzf "$tarball" --strip-components=1
  cp -r "$checkout"/{test,docs,bench,examples,samples,vitest.config.mjs,package-lock.json} .
  # So that every file finds the package by its name.
  rm test/*/package.json
}

# Runs the suite's files in the Node that the first argument names. The test runner itself stays in this machine's.
run_suite() {
  EIGENWORKS_TEST_NODE=$1 node "$checkout/node_modules/vitest/vitest.mjs" run --project packed "${@:2}"
}

# Makes a Node program start with this loader, and take its libraries from these folders.
relink() {
  need patchelf
  patchelf --set-interpreter "$2" "$1"
  patchelf --force-rpath --set-rpath "$3" "$1"
}
