name: tests

on:
  push:
  pull_request:
  schedule:
    - cron: "17 5 * * 1" # Weekly: a library's update can break a course that stands still.
  workflow_dispatch:

permissions:
  contents: read

jobs:
  tests:
    name: ${{ matrix.os }}, ${{ matrix.python }}, ${{ matrix.resolution }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.13", "3.14", "3.15"]
        resolution: [highest, lowest-direct]
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0 # Some tests run the earlier releases.
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
      - name: Install as a student does
        if: matrix.resolution == 'highest'
        run: python start.py test --version
      - name: Install the lower bounds
        if: matrix.resolution == 'lowest-direct'
        # With no source builds, a bound older than this Python gives way to the
        # first release that has a wheel for it.
        run: |
          python -m pip install uv
          python -m venv .venv
          python -m uv pip install --python .venv --resolution lowest-direct --only-binary :all: --editable ".[test]"
      - name: Install LibreOffice Calc, which opens the results files
        if: runner.os == 'Linux'
        run: sudo apt-get update -qq && sudo apt-get install -y -qq libreoffice-calc
      - name: Fetch the field data and NIST's files, and test
        run: |
          source .venv/*/activate
          geoinv fetch
          .ci/fetch-nist .venv/nist
          pytest $SELECTION
        env:
          # The slow tests run on Linux at each push, and everywhere each week.
          SELECTION: ${{ (runner.os == 'Linux' || github.event_name == 'schedule') && '--all' || '' }}
          GEOINV_NIST_DIR: ${{ github.workspace }}/.venv/nist
