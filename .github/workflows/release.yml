# Makes the prebuilds of every platform, and packs them into one tarball.
name: release
on:
  push:
    tags: ["v*"]
  workflow_dispatch:
permissions:
  contents: read

jobs:
  linux:
    strategy:
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.runner }}
    # The image sets the oldest glibc and libstdc++ that the prebuild loads with.
    container: node:20-bookworm
    steps:
      - run: apt-get update && apt-get install -y cmake ninja-build python3-pip
      - uses: actions/checkout@v4
      - run: npm test
        env: { EIGENWORKS_BLAS: bundled }
      - uses: actions/upload-artifact@v4
        with: { name: "prebuild-${{ matrix.runner }}", path: prebuilds }

  macos:
    strategy:
      matrix:
        runner: [macos-15, macos-15-intel]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 20 }
      - run: brew install libomp ninja
      - run: npm test
        env: { EIGENWORKS_BLAS: bundled }
      - uses: actions/upload-artifact@v4
        with: { name: "prebuild-${{ matrix.runner }}", path: prebuilds, include-hidden-files: true }

  windows:
    runs-on: ubuntu-24.04
    container: node:20-bookworm
    steps:
      - run: apt-get update && apt-get install -y cmake ninja-build python3-pip g++-mingw-w64-x86-64-posix
      - uses: actions/checkout@v4
      - run: npm ci --ignore-scripts && node scripts/cross.mjs win32-x64
      - uses: actions/upload-artifact@v4
        with: { name: prebuild-windows, path: prebuilds }

  pack:
    needs: [linux, macos, windows]
    runs-on: ubuntu-24.04
    container: node:20-bookworm
    steps:
      - run: apt-get update && apt-get install -y cmake ninja-build python3-pip
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with: { pattern: "prebuild-*", path: prebuilds, merge-multiple: true }
      - run: npm pack
      - uses: actions/upload-artifact@v4
        with: { name: package, path: "eigenworks-*.tgz" }

  try:
    needs: pack
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, macos-15-intel, windows-2022]
    runs-on: ${{ matrix.runner }}
    defaults:
      run: { shell: bash, working-directory: trial }
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - uses: actions/download-artifact@v4
        with: { name: package, path: trial }
      - run: npm init -y && npm install --ignore-scripts ./eigenworks-*.tgz && cp ../test/package/smoke.mjs . && node smoke.mjs
