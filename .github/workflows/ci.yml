# docs/testing.md says what each job covers, and why macOS and Windows run no specs.
name: CI

on:
  push:
    branches: [main]
  pull_request:
  # A new advisory needs no commit to matter.
  schedule:
    - cron: "17 5 * * 1"
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.event_name }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  linux:
    name: Linux (${{ matrix.command }})
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    # .ci/packages names Debian 12's packages. Rust is pinned because each release adds lints.
    container:
      image: rust:1.95-bookworm
      # Something must reap the servers that the specs start.
      options: --init
    strategy:
      fail-fast: false
      matrix:
        command: [.ci/run, make test-windows, make advisories]
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: rustup component add clippy rustfmt
      # The checkout belongs to the runner's user, and the container runs as root.
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: ${{ matrix.command }}

  macos:
    name: macOS
    runs-on: macos-15
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      # The runner has Rust, make and a compiler. Its /usr/bin/openssl is LibreSSL.
      - name: Install Lua 5.4, LuaRocks and OpenSSL
        run: |
          brew install lua@5.4 luarocks openssl@3
          echo "$(brew --prefix lua@5.4)/bin" >>"$GITHUB_PATH"
          echo "$(brew --prefix openssl@3)/bin" >>"$GITHUB_PATH"
          echo "OPENSSL_DIR=$(brew --prefix openssl@3)" >>"$GITHUB_ENV"
      - run: make build
      - run: make demo
      - name: Install the rock
        run: |
          luarocks --lua-version 5.4 --lua-dir "$(brew --prefix lua@5.4)" --tree target/tree \
            make OPENSSL_DIR="$OPENSSL_DIR"
      - name: Run the examples on the installed rock
        run: .ci/examples
        env:
          LUA_PATH: target/tree/share/lua/5.4/?.lua
          LUA_CPATH: target/tree/lib/lua/5.4/?.so

  windows:
    name: Windows
    runs-on: windows-2025
    timeout-minutes: 45
    defaults:
      run:
        shell: msys2 {0}
    steps:
      # The runner's git would give the shell scripts CRLF line ends.
      - run: git config --global core.autocrlf false
        shell: pwsh
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      # The Makefile needs a POSIX shell, and the runner's own Rust links with MSVC.
      - uses: msys2/setup-msys2@v2
        with:
          msystem: UCRT64
          update: true
          install: make
          pacboy: gcc:p lua54:p openssl:p pkgconf:p rust:p
      - run: make build
      # `make demo` would hand a POSIX command line to cmd.exe.
      - name: Run the examples
        run: .ci/examples
        env:
          LUA_PATH: lua/?.lua
          LUA_CPATH: target/stage/lua5.4/?.dll
