# The tests that need the public data skip here, with their reason. On main, the Pages workflow runs the same tests.
name: Test

on:
  push:
    branches-ignore: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest # has npm and Chrome
    timeout-minutes: 40
    env:
      MOKP_REQUIRE_BROWSER: "1"
      MOKP_BROWSER: google-chrome
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: make test
