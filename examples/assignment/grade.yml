# For GitHub Actions: this is .github/workflows/grade.yml in each student's repository.
name: Grade
on: push
jobs:
  grade:
    runs-on: ubuntu-latest
    env:
      # Where your course keeps toycc-x86_64-unknown-linux-gnu.tar.gz.
      TOYCC_URL: ${{ vars.TOYCC_URL }}
    steps:
      - uses: actions/checkout@v4
      - run: curl -fsSL "$TOYCC_URL" | tar -xz -C "$RUNNER_TEMP" --strip-components 1
      - run: $RUNNER_TEMP/toycc test . --cases cases
