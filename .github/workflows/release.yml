# Makes the tarball with every prebuild, tests it as .ci/platforms does, and then tries it on real machines.
name: release
on:
  push:
    tags: ["v*"]
  workflow_dispatch:
permissions:
  contents: read

jobs:
  pack:
    runs-on: ubuntu-24.04
    container: node:20-bookworm
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
        with: { micromamba-binary-path: /usr/local/bin/micromamba, init-shell: none }
      - run: bash .ci/platforms
      - uses: actions/upload-artifact@v4
        with: { name: package, path: build/platforms/eigenworks.tgz }

  try:
    needs: pack
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, macos-15-intel, windows-2022]
    runs-on: ${{ matrix.runner }}
    defaults:
      run: { shell: bash }
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - uses: actions/download-artifact@v4
        with: { name: package, path: build/platforms }
      - run: npm ci --ignore-scripts && bash scripts/platforms/host.sh

  try-linux:
    needs: pack
    strategy:
      fail-fast: false
      matrix:
        include:
          - { image: "node:22-alpine", setup: "true" }
          - { image: "almalinux:8", setup: "dnf -y module install nodejs:22" }
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with: { name: package, path: trial }
      - run: >-
          cp test/package/smoke.mjs trial &&
          docker run --volume "$PWD/trial:/trial" --workdir /trial ${{ matrix.image }}
          sh -c '${{ matrix.setup }} && npm install --ignore-scripts ./eigenworks.tgz && node smoke.mjs'
