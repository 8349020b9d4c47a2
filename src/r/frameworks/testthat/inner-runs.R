# A test file may run testthat itself: to run more tests, or as the subject of a test.

# The names of the functions that the test file's own code is in the middle of.
calls_of_test_file <- function() {
  names <- vapply(sys.calls(), call_name, "")
  # testthat evaluates a file's code in an eval() below its source_file().
  loading <- max(state$depth, which(names == "source_file"))
  evaluating <- which(names == "eval" & seq_along(names) > loading)[1]
  names[seq_along(names) > max(loading, evaluating, na.rm = TRUE)]
}

is_result_kept <- function() {
  path <- running_file()
  code <- parsed_file(path)
  starts <- vapply(attr(code, "srcref"), first_line, 0L)
  index <- findInterval(running_range(path)[1] %or% 0L, starts)
  index > 0L && is_assignment(code[[index]])
}

# A run whose failures the file catches, or keeps to look at, is a fixture.
is_more_tests <- function(reporter, stop_on_failure) {
  if (has_probe(reporter)) {
    return(TRUE)
  }
  if (!is.null(current_test()) || !all(state$inner_runs)) {
    return(FALSE)
  }
  is_caught <- any(grepl("^(try|tryCatch|expect_.*)$", calls_of_test_file()))
  !is_caught && (isTRUE(stop_on_failure) || !is_result_kept())
}

# `state$inner_runs` says, for each run that is under way, whether its tests count.
run_inner <- function(run, parallel, is_in_file, arguments) {
  counts <- is_in_file && is_more_tests(arguments$reporter, arguments$stop_on_failure)
  outer <- state$inner_runs
  state$inner_runs <- c(outer, counts)
  on.exit(state$inner_runs <- outer)
  state$failures_before_inner <- state$failures
  run(parallel && !counts)
}

inner_run_counts <- function() isTRUE(rev(state$inner_runs)[1])
