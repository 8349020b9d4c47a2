# The reporters through which testthat tells us its results.

compiled_place <- function(result) {
  # Catch's results come from C++, where only the first number of a source reference is right.
  name <- attr(result$srcref, "srcfile")$filename
  if (isTRUE(startsWith(name %or% "", "src/"))) {
    candidates <- c(file.path(roots[["source"]], name), sub("^src/", "", name))
    file <- package_path(c(candidates[file.exists(candidates)], "")[[1]])
    if (!is.null(file)) list(file = file, line = first_line(result$srcref))
  }
}

# testthat says only that a file snapshot has changed, and leaves the new version beside the old.
changed_file_snapshot <- function(text) {
  if (!grepl("Snapshot of", text, fixed = TRUE, useBytes = TRUE)) {
    return(NULL)
  }
  context <- sub("^test[-_]?(.*)[.][rR]$", "\\1", basename(state$file))
  snapshots <- file.path(state$dir, "_snaps")
  files <- list.files(snapshots, "[.]new[.]", recursive = TRUE, full.names = TRUE)
  fresh <- setdiff(files[basename(dirname(files)) == context], state$snapshots)
  state$snapshots <- c(state$snapshots, fresh)
  if (length(fresh) == 1L) fresh
}

# A snapshot gives one result, however many statements it records.
checks_in_result <- function() {
  calls <- sys.calls()
  frame <- Position(function(call) call_name(call) == "expect_snapshot", calls, right = TRUE)
  if (is.na(frame) || isTRUE(sys.frame(frame)$.is_counted)) {
    return(1L)
  }
  # Checks inside the snapshot give results too, and its statements count only once.
  assign(".is_counted", TRUE, sys.frame(frame))
  blocks <- Filter(function(code) call_name(code) == "{", call_arguments(calls[[frame]]))
  max(1L, lengths(blocks) - 1L)
}

count_if_failed <- function(context, test, result) {
  if (inherits(result, c("expectation_failure", "expectation_error"))) count_failure()
}

add_result <- function(context, test, result) {
  if (state$is_trial_fork) {
    return(count_if_failed(result = result))
  }
  note_printed()
  text <- conditionMessage(result)
  if (inherits(result, "expectation_success")) {
    count_checks(checks_in_result(), as_counted = 1L)
  } else if (inherits(result, "expectation_skip")) {
    reason <- sub("^Reason: ", "", text)
    # testthat calls a file without checks an empty test, but nothing in it chose to be skipped.
    if (!is.null(current_test()) || reason != "empty test") report_skip(reason, running_range()[1])
  } else if (inherits(result, "expectation_warning")) {
    report_problem("warning", text, locate(in_package = FALSE))
  } else if (inherits(result, "expectation_failure")) {
    count_checks(checks_in_result(), as_counted = 1L)
    place <- compiled_place(result) %or% locate("^expect_")
    report_problem("error", text, place, snapshot = changed_file_snapshot(text))
  } else if (!inherits(result, "testthat_abort_reporter")) {
    place <- compiled_place(result) %or% locate_error(result)
    report_problem("error", text, place, stops = is.null(current_test()), calls = safe_backtrace())
  }
}

new_reporter <- function(namespace, ...) {
  list2env(list(...), list2env(as.list(namespace$Reporter$new())))
}

start_described <- function(context, test) {
  path <- running_file()
  start_test(test, running_range(path, c("test_that", "describe", "it")), path = path)
}

# Ours start a test first and end it last, so that what another reporter adds is part of it.
add_reporters <- function(multi, namespace) {
  first <- new_reporter(namespace, start_test = start_described, add_result = add_result)
  first$is_probe <- TRUE
  last <- new_reporter(
    namespace,
    start_test = function(...) skip_printed(),
    add_result = function(...) skip_printed(),
    end_test = function(...) if (length(state$tests)) end_test()
  )
  multi$reporters <- c(first, multi$reporters, last)
}

# Workers report their own results. The main process needs to know only that there were failures.
add_failure_counter <- function(multi, namespace) {
  multi$reporters <- c(new_reporter(namespace, add_result = count_if_failed), multi$reporters)
}

has_probe <- function(reporter) {
  if (!is.environment(reporter)) {
    return(FALSE)
  }
  isTRUE(reporter$is_probe) || any(vapply(reporter$reporters, has_probe, NA))
}
