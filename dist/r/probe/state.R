# All that the probe remembers in one R process. A field that is NULL here is set when it is needed.

state <- list2env(parent = emptyenv(), x = list(
  # Where the run is.
  pid = Sys.getpid(),     # The process that may write events. A forked child may not.
  is_trial_fork = FALSE,  # Whether this is a fork that tries a fault. Only a failure matters there.
  events = 0L,            # How many events it has written.
  calls = 0L,             # How often a framework was called. It numbers the claims on files.
  framework = NULL,       # The framework that is running, or ran last.
  dir = NULL,             # The directory that it is running.
  file = NULL,            # The test file that it is running.
  depth = NULL,           # The depth of the call stack at the start of that file.
  tests = list(),         # The tests that have started and not ended, outermost first.
  checks = NULL,          # The checks of that file which are outside any test.
  failures = 0L,          # The failures so far.
  is_stopping = NULL,     # Whether the framework is leaving the file on purpose.
  run = NULL,             # The last call of a framework: its stack, and whether a test failed.
  runs = NULL,            # All such calls, to tell which errors of the script follow from one.

  # What the running test has printed, by its positions in the process's output.
  printed = NULL,         # The first and last byte of each piece.
  printed_to = NULL,      # How far the output has been looked at.

  # covr's counters, each known by its key.
  reached = NULL,         # Those that have run, and have been reported.
  watched = NULL,         # Those of the files that the change touches.
  counter_count = NULL,   # How many there were in all when `watched` was worked out.
  counts = NULL,          # The values of `watched` when they were last read.
  ran_at_start = NULL,    # Those of `watched` that ran before the first test file.
  ran_outside = NULL,     # Those, and the ones that this file has run outside any test.

  # testthat.
  has_workers = NULL,     # Whether it has started worker processes.
  is_set_up = NULL,       # Whether its helpers and set-up files have been loaded.
  run_depth = NULL,       # The depth of the call stack at the start of its run.
  results = NULL,         # What its run returns.
  verdict = NULL,         # A function that raises its closing error, if tests failed.
  inner_runs = NULL,      # For each run that a test file has started, whether its tests count.
  failures_before_inner = NULL, # `failures` at the start of the last such run.
  deferrals = NULL,       # The places of deferred teardown code that has not run yet.
  all_deferrals = NULL,   # The places of all of it.
  snapshots = NULL,       # The new file snapshots that have been reported.

  # testit.
  scopes = NULL,          # The environments in which test files run.
  reported = NULL,        # Whether the error that is on its way out has been reported.
  old_failure = NULL,     # Whether a file has stopped with an error.

  # unitizer.
  unitizer_files = NULL   # The files of its run, in order.
))

# A field that is not listed above cannot be set.
lockEnvironment(state)
