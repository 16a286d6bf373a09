name: Checks

on: [push, pull_request]

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
      - run: sudo apt-get update && sudo apt-get install --yes gcc-aarch64-linux-gnu qemu-user
      - run: .ci/run

  sanitizers:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
      - run: make sanitize-short

  manual:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
      - run: make docs
      - uses: actions/upload-artifact@v6
        with:
          name: manual
          path: build/docs
