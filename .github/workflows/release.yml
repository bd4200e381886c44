# Builds the wheels and the programs for a version's tag. It publishes nothing: they are the run's artifacts.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-22.04, target: x86_64-unknown-linux-gnu }
          - { runner: ubuntu-22.04-arm, target: aarch64-unknown-linux-gnu }
          - { runner: macos-15, target: aarch64-apple-darwin }
          - { runner: macos-15-intel, target: x86_64-apple-darwin }
          - { runner: windows-2025, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - name: Install the tools
        run: |
          rustup update stable
          python -m pip install 'maturin[zig]>=1.9.4,<2' pytest
      - name: Build the wheel
        # Zig links against an old glibc, so that the wheel runs on old distributions.
        run: maturin build --release --strip --locked --out dist ${{ runner.os == 'Linux' && '--zig --compatibility manylinux2014' || '' }}
      - name: Try the wheel
        working-directory: dist
        run: |
          python -m pip install ./*.whl
          python -m pytest -p no:cacheprovider --doctest-modules --pyargs skelbook
          skelbook check ../saved/baseline
      - name: Build the program
        run: |
          cargo install --locked --path . --root program
          cp LICENSE-* assets/Inter-LICENSE.txt README.md program/bin
          tar -czf "dist/skelbook-${{ matrix.target }}.tar.gz" -C program/bin .
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: dist

  source:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - run: pipx run 'maturin>=1.9.4,<2' sdist --out dist
      - uses: actions/upload-artifact@v4
        with:
          name: source
          path: dist
