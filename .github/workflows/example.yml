name: example
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
  pull-requests: write
  checks: write
jobs:
  example:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v7
      - uses: r-lib/actions/setup-r@v2
        with:
          use-public-rspm: true
      - uses: r-lib/actions/setup-r-dependencies@v2
        with:
          working-directory: example/package
          extra-packages: any::covr
      - uses: ./
        with:
          working-directory: example/package
          coverage: true
          min-coverage: 100
