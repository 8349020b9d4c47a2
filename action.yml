name: R test action
description: Runs an R package's tests in groups, puts each failure on its line, and says which lines and tests a change lost.
branding:
  icon: check-circle
  color: blue
inputs:
  working-directory:
    description: The directory of the package or the project.
    default: .
  groups:
    description: Test directories to run, as YAML. Without it, they are discovered from `tests/*.R`.
  skip-slow-groups:
    description: When to skip slow groups. `pull-request`, `true` or `false`.
    default: pull-request
  run-slow-label:
    description: A pull request with this label runs slow groups.
    default: run-slow-tests
  filter:
    description: An R regular expression. Only test files whose names match it run.
  coverage:
    description: Whether to measure coverage. `auto` (if covr is installed and there is a base, a threshold, a `cache-dir`, or a run on the default branch that fills the cache), `true` or `false`.
    default: auto
  base:
    description: A branch, tag or commit to compare with, from the point where its history parts from ours. On a pull request it is the commit merged into; a push has none unless this is set.
  cross-test:
    description: Whether to run a change's old tests on its new code, and its new tests on the old code. `auto` (wherever the base's tests are compared anyway), `true` or `false`.
    default: auto
  mutation:
    description: Whether to plant small faults in the R code, to see whether the change weakened the tests. `false`, `true` (for two minutes) or a number of minutes.
    default: 'false'
  fail-on:
    description: What else fails the step, from `warnings`, `notes` (of R CMD check), `lost-coverage`, `lost-tests`, `lost-mutants` and `unchecked` (a gate that could not be checked). Failed tests always do, unless this is `never`, or has `new-failures` without `failures`, which lets those pass that fail at the base too.
    default: failures
  accept-notes:
    description: "Text of R CMD check's NOTEs that `fail-on: notes` lets pass, one finding or one check's heading to a line."
  min-coverage:
    description: The lowest coverage that passes, as a percentage.
  min-patch-coverage:
    description: The lowest coverage of new lines that passes, as a percentage.
  comment:
    description: Whether to comment on the pull request. `true`, `false`, or `problems` to create the comment only when there is something to act on.
    default: 'true'
  name:
    description: This job's name in the report. By default, the job's id and its matrix values.
    default: ${{ github.job }} ${{ toJSON(matrix) }}
  parallel:
    description: Whether tests may run at the same time. `auto` (as testthat does under `Config/testthat/parallel`), `true` (any framework's files, and both sides) or `false`.
    default: auto
  shard:
    description: This job's share of the test files, such as `2/4`.
  timeout:
    description: The minutes that each group may take. Fractions are allowed.
    default: '60'
  retries:
    description: How often a failed test may run again, at most 10. One that then passes is flaky, and does not fail the step.
    default: '0'
  cache:
    description: Whether to keep the base's measurement between runs, in GitHub's cache or, in a terminal, the user's cache directory. `true` or `false`.
    default: 'true'
  cache-dir:
    description: A directory to use instead of that cache. It keeps the files' timings too.
  report-dir:
    description: Where the reports go. It may be inside the checkout, and only our own files in it are replaced. By default it is a new temporary directory.
  results:
    description: Paths or globs of R CMD check's output or of saved reports. They are merged and reported, and no test is run.
  token:
    description: The token for labels, the comment and annotations beyond the first ten.
    default: ${{ github.token }}
  check-run-id:
    description: Leave this unset. It passes on GitHub's id of the job, which tells jobs of one name apart in the comment.
    default: ${{ job.check_run_id }}
outputs:
  conclusion:
    description: '`success` or `failure`.'
  passed:
    description: The number of tests that passed.
  failed:
    description: The number of tests that failed.
  new-failures:
    description: The number of failed tests that do not fail so at the base. Empty without a base.
  flaky:
    description: The number of tests that passed only on a retry. They count in `passed`.
  skipped:
    description: The number of tests that were skipped.
  groups-run:
    description: The names of the groups that ran, as a JSON array.
  groups-skipped:
    description: The names of the groups that were skipped, as a JSON array.
  coverage:
    description: The head's coverage, such as `92.91`. Like the next five, it is empty when it was not measured.
  base-coverage:
    description: The base's coverage.
  coverage-delta:
    description: The head's coverage less the base's, such as `-0.21`.
  patch-coverage:
    description: The coverage of new lines.
  lost-lines:
    description: The number of lines that ran at the base and no longer do.
  lost-tests:
    description: The number of tests that ran at the base and are now gone or skipped.
  old-tests-failing-now:
    description: The number of edited or deleted tests whose old version shows a change of behaviour on the new code. Like the next, it is empty when tests were not crossed.
  new-tests-failing-before:
    description: The number of new or edited tests that pass, and fail on the base's code.
  lost-mutants:
    description: The number of planted faults that the base's tests catch and the head's do not. Like the next, it is empty when none were planted.
  missed-mutants:
    description: The number of faults planted in new code that no test catches.
  report-dir:
    description: The directory with `report.html`, `report.json`, `junit.xml`, `cobertura.xml`, `badge.svg`, `summary.md`, the logs and any `snapshots.patch`.
runs:
  using: node24
  main: dist/action/index.js
