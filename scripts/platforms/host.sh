#!/usr/bin/env bash
# The suite in this machine's own Node, whatever its system. The release workflow runs it on each real one.
# shellcheck source=scripts/platforms/common.sh
source "$(dirname "$0")/common.sh"
enter_suite host
node test/package/smoke.mjs
run_suite '' "$@"
