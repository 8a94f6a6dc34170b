name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

env:
  RUSTUP_TOOLCHAIN: "1.95"

defaults:
  run:
    shell: bash

jobs:
  version:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - name: The tag is the crate's version
        run: grep --line-regexp --fixed-strings "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml

  packages:
    needs: version
    strategy:
      matrix:
        include:
          # With musl the binary runs on any Linux, and with zig the wheel needs only glibc 2.17.
          - os: ubuntu-latest
            binary: x86_64-unknown-linux-musl
            wheel: --zig --compatibility manylinux2014
          - os: macos-latest
            binary: aarch64-apple-darwin
            wheel: --target aarch64-apple-darwin
          - os: macos-latest
            binary: x86_64-apple-darwin
            wheel: --target x86_64-apple-darwin
          - os: windows-latest
            binary: x86_64-pc-windows-msvc
            wheel: --target x86_64-pc-windows-msvc
    runs-on: ${{ matrix.os }}
    env:
      TARGET: ${{ matrix.binary }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --target "$TARGET"
      - run: python -m pip install --constraint python/tests/requirements.txt "maturin[zig]" twine
      - name: Binary
        run: |
          cargo build --locked --release --target "$TARGET"
          name="substfig-${GITHUB_REF_NAME#v}-$TARGET"
          mkdir "$name" packages
          cp README.md CHANGELOG.md LICENSE-* fonts/OFL.txt fonts/NOTICE.txt "$name"
          if [ "$RUNNER_OS" = Windows ]; then
            cp "target/$TARGET/release/substfig.exe" "$name"
            python -m zipfile --create "packages/$name.zip" "$name"
          else
            cp "target/$TARGET/release/substfig" "$name"
            tar --create --gzip --file "packages/$name.tar.gz" "$name"
          fi
      - name: Wheel
        run: maturin build --release --out wheels ${{ matrix.wheel }}
      - name: Source distribution
        if: runner.os == 'Linux'
        run: maturin sdist --out wheels
      - run: twine check --strict wheels/* && cp wheels/* packages
      - name: The wheel installs and draws
        # That runner cannot load a module for Intel.
        if: matrix.binary != 'x86_64-apple-darwin'
        run: |
          python -m pip install --no-index wheels/*.whl
          substfig draw "a->ab,b->a" -o fibonacci.pdf
      - uses: actions/upload-artifact@v4
        with:
          name: packages-${{ matrix.binary }}
          path: packages

  release:
    needs: packages
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          pattern: packages-*
          merge-multiple: true
          path: packages
      - run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --notes-file CHANGELOG.md packages/*
        env:
          GH_TOKEN: ${{ github.token }}

  site:
    needs: packages
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --target wasm32-unknown-unknown
      - run: bash web/build
      - uses: actions/upload-pages-artifact@v3
        with:
          path: web/dist
      - id: deployment
        uses: actions/deploy-pages@v4
