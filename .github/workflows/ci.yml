name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install 1.95 --profile minimal --component rustfmt,clippy && rustup default 1.95
      # The one-node test cluster listens on loopback only.
      - run: sudo sed -i "1i 127.0.1.1 $(hostname -s)" /etc/hosts
      - run: bash .ci/run
