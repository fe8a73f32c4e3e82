name: Tests

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: tests-${{ github.ref }}
  cancel-in-progress: true

jobs:
  tasks:
    name: ${{ matrix.task }}, ${{ matrix.os }}, Python ${{ matrix.python }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        include:
          # Everything, on the system that the book's numbers were checked with.
          - { os: ubuntu-latest, python: "3.11", task: test }
          - { os: ubuntu-latest, python: "3.11", task: minimums -n 2 }
          - { os: ubuntu-latest, python: "3.11", task: pins --check }
          - { os: ubuntu-latest, python: "3.15", task: unit -n 2 }
          - { os: windows-latest, python: "3.13", task: unit -n 2 }
          - { os: windows-latest, python: "3.13", task: book }
          - { os: macos-latest, python: "3.13", task: unit -n 2 }
          - { os: macos-latest, python: "3.13", task: book }
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0 # the release check reads an earlier commit
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
      - run: python tasks.py ${{ matrix.task }}
