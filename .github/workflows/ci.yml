name: ci
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
jobs:
  ci:
    runs-on: ubuntu-latest
    # The older frameworks that the tests also run on are this release's.
    container: node:24-bookworm
    steps:
      - uses: actions/checkout@v7
      - run: apt-get update && apt-get install -y --no-install-recommends r-base-dev r-recommended
      - run: bash .ci/run
