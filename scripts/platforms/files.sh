#!/usr/bin/env bash
# What can be read from the prebuilds without running them. For macOS that is all there is.
# shellcheck source=scripts/platforms/common.sh
source "$(dirname "$0")/common.sh"
need llvm
enter_suite files
du -m "$tarball"
node --test-reporter=spec test/platforms/files.mjs
