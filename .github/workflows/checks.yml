name: Checks

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    # Debian, because the tests use its Chromium and its 32-bit MicroPython.
    container:
      image: python:3.11-bookworm
      options: --privileged
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
          # The tests build the firmware of each release from the history.
          fetch-depth: 0
      # The container's user does not own the checkout, and git would refuse to read it.
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: bash .ci/run

  release:
    if: github.ref == 'refs/heads/main'
    needs: test
    concurrency: release
    permissions:
      contents: write
      pages: write
      id-token: write
    uses: ./.github/workflows/release.yml

  hassfest:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: home-assistant/actions/hassfest@master

  hacs:
    # HACS looks for the zip of a release.
    if: ${{ !cancelled() }}
    needs: release
    runs-on: ubuntu-latest
    steps:
      - uses: hacs/action@main
        with:
          category: integration
          # These are settings on GitHub, which only HACS's own list asks for.
          ignore: description topics
