# Runs the integration's tests on what users are about to get, whatever the pin says.
name: Newest Home Assistant

on:
  schedule:
    # Thursday: Home Assistant's betas and releases come out on Wednesdays.
    - cron: "23 5 * * 4"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        release: [latest, beta]
    runs-on: ubuntu-latest
    timeout-minutes: 45
    # As in checks.yml.
    container:
      image: python:3.11-bookworm
      options: --privileged
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
          fetch-depth: 0
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: script/pin ${{ matrix.release }}
      - run: script/test -q --numprocesses 3 --dist worksteal tests/integration
