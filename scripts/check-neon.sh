#!/usr/bin/env bash
# Cross-compiles the kernel tests for arm64 and runs them under emulation. Needs g++-aarch64-linux-gnu and qemu-user.
set -euo pipefail
cd "$(dirname "$0")/.."
cmake -S . -B build/arm64 -DCMAKE_BUILD_TYPE=Release -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
  -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ -DCMAKE_EXE_LINKER_FLAGS=-static \
  -DEIGENWORKS_TESTS=ON -DEIGENWORKS_KERNELS_ONLY=ON >/dev/null
cmake --build build/arm64 --parallel 2 >/dev/null
qemu-aarch64 build/arm64/test/native/kernel_tests
