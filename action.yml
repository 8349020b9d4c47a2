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
    description: The test directories to run, as YAML. By default the action runs `tests/*.R`, and finds the directories from those scripts.
  skip-slow-groups:
    description: When to skip slow groups. `pull-request`, `true` or `false`.
    default: pull-request
  run-slow-label:
    description: A pull request with this label runs slow groups.
    default: run-slow-tests
  filter:
    description: An R regular expression. Only test files whose names match it run.
  coverage:
    description: Whether to measure coverage. `true`, `false` or `auto`. With `auto`, coverage is measured if covr is installed and the figure is needed, as on a pull request, on the default branch, with a threshold or with `cache-dir`.
    default: auto
  base:
    description: A branch, tag or commit to compare with. The base is the last commit that this branch and your change have in common. A pull request needs no `base`, and a push is compared only if you set one.
  cross-test:
    description: Whether to run a change's old tests on its new code, and its new tests on the old code. `true`, `false`, or `auto` to do so whenever the base is tested anyway.
    default: auto
  mutation:
    description: Whether to plant small faults in the R code, to see whether the change weakened the tests. `false`, `true` (for two minutes) or a number of minutes.
    default: 'false'
  fail-on:
    description: A list of what fails the step. Failed tests always fail it, except that `new-failures` forgives old failures and `never` forgives all. The other words are `lost-coverage`, `lost-tests`, `lost-mutants`, `warnings`, `notes` and `unchecked`.
    default: failures
  accept-notes:
    description: "The NOTEs of R CMD check that may pass `fail-on: notes`. Give one on each line, as the text of the finding or the heading of its check."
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
    description: Whether test files may run at the same time. `true`, `false`, or `auto` to follow `Config/testthat/parallel` in `DESCRIPTION`.
    default: auto
  shard:
    description: This job's share of the test files, such as `2/4`.
  timeout:
    description: The minutes that each group may take. Fractions are allowed.
    default: '60'
  retries:
    description: How many more tries a failed test gets, at most 10. A test that then passes is flaky, and does not fail the step.
    default: '0'
  cache:
    description: Whether to keep the base's measurement between runs, in GitHub's cache or, in a terminal, the user's cache directory. `true` or `false`.
    default: 'true'
  cache-dir:
    description: A directory in which to keep the base's measurement and the test files' times, instead of the usual cache.
  report-dir:
    description: Where the reports go. It may be inside the checkout, and only our own files in it are replaced. By default it is a new temporary directory.
  results:
    description: Paths or globs of R CMD check's output or of saved reports. They are merged and reported, and no test is run.
  token:
    description: The token for labels, the comment and annotations beyond the first ten.
    default: ${{ github.token }}
  check-run-id:
    description: Leave this unset. The action uses GitHub's id of the job to give each job its own section of the comment.
    default: ${{ job.check_run_id }}
outputs:
  conclusion:
    description: '`success` or `failure`.'
  passed:
    description: The number of tests that passed.
  failed:
    description: The number of tests that failed.
  new-failures:
    description: The number of failed tests, excluding those that are proved to fail at the base too. Empty if there is no base.
  flaky:
    description: The number of tests that passed only on a retry. They count in `passed`.
  skipped:
    description: The number of tests that were skipped.
  groups-run:
    description: The names of the groups that ran, as a JSON array.
  groups-skipped:
    description: The names of the groups that were skipped, as a JSON array.
  coverage:
    description: The head's coverage, such as `92.91`. This output and the next five are empty if they were not measured.
  base-coverage:
    description: The base's coverage.
  coverage-delta:
    description: The head's coverage minus the base's, such as `-0.21`.
  patch-coverage:
    description: The coverage of new lines.
  lost-lines:
    description: The number of lines that ran at the base and no longer do.
  lost-tests:
    description: The number of tests that ran at the base and are now gone or skipped.
  old-tests-failing-now:
    description: The number of edited or deleted tests whose old version fails on the new code, because the code now behaves differently. Empty if tests were not crossed.
  new-tests-failing-before:
    description: The number of new or edited tests that pass on the new code and fail on the old code. Empty if tests were not crossed.
  lost-mutants:
    description: The number of planted faults that the base's tests catch and the head's tests do not. Empty if no faults were planted.
  missed-mutants:
    description: The number of faults planted in new code that no test catches. Empty if no faults were planted.
  report-dir:
    description: The directory with `report.html`, `report.json`, `junit.xml`, `cobertura.xml`, `badge.svg`, `summary.md`, the logs and any `snapshots.patch`.
runs:
  using: node24
  main: dist/action/index.js
