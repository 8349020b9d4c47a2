# Which of a project's scripts to start. Some load the others, or hand them to a framework.

files_of <- function(scripts) vapply(scripts, `[[`, "", "file")
calls_framework <- function(script) length(script$calls) > 0L

is_call_on_tests <- function(call) {
  isTRUE(normalizePath(file.path("tests", call$dir)) == normalizePath("tests"))
}

delayedAssign("names_of_all_files", basename(list.files(".", "[.][rR]$", recursive = TRUE)))

# For paths that are put together at run time. A name does not tell `tests/a.R` from `R/a.R`.
is_named_in <- function(code, path) {
  if (!basename(path) %in% sourcing_strings(code)) {
    return(FALSE)
  }
  with_joined_paths <- gsub("\", +\"", "/", code_text(code))
  grepl(path, with_joined_paths, fixed = TRUE) || sum(names_of_all_files == basename(path)) == 1L
}

loaded_by <- function(code, reading, paths) {
  is_sourced <- normalizePath(paths) %in% normalizePath(reading$sourced, mustWork = FALSE)
  paths[is_sourced | vapply(paths, is_named_in, NA, code = code)]
}

read_by_frameworks <- function(names, paths) {
  patterns <- vapply(frameworks[names], `[[`, "", "file_pattern")
  pattern <- paste(c(patterns, "^(helper|setup|teardown)"), collapse = "|")
  paths[length(names) > 0L & dirname(paths) == "tests" & grepl(pattern, basename(paths))]
}

# Such a file, as RUnit has them, would pass alone without testing anything.
only_defines_tests <- function(code) {
  is_set_up <- function(call) {
    is_assignment(call) || call_name(call) %in% c("library", "require", "source")
  }
  defined <- vapply(Filter(defines_function, code), function(call) code_text(call[[2]]), "")
  tests <- grep("^test", defined, value = TRUE)
  are_uncalled <- length(tests) > 0L && sum(all.names(code) %in% tests) == length(tests)
  are_uncalled && all(vapply(code, is_set_up, NA)) && defines_function(code[[length(code)]])
}

# A script that asks for its own path, or that quits, is written for Rscript.
suits_test_dir <- function(code, start) {
  has_tests <- any(vapply(code, call_name, "") %in% c("test_that", "describe"))
  has_tests && start == "tests" && !any(c("commandArgs", "q", "quit") %in% all.names(code))
}

role_in_project <- function(code, start, reading, paths) {
  on_tests <- vapply(Filter(is_call_on_tests, reading$calls), `[[`, "", "framework")
  loads <- loaded_by(code, reading, paths)
  list(
    loads = loads,
    runs = union(loads, read_by_frameworks(on_tests, paths)),
    only_defines_tests = only_defines_tests(code),
    suits_test_dir = suits_test_dir(code, start)
  )
}

# A file that a runner runs does not also run alone. Of two that name each other, both run.
scripts_to_start <- function(scripts) {
  runs <- function(runner, script) script$file %in% runner$role$runs
  is_started <- function(script) {
    is_run_by <- function(other) runs(other, script) && !runs(script, other)
    !isTRUE(script$role$only_defines_tests) && !any(vapply(scripts, is_run_by, NA))
  }
  Filter(is_started, scripts)
}

# Such as `run_tests.R` or `ci_runner.R`. A `main.R` or `run_all.R` may do much more than test.
is_runner_name <- function(name) {
  words <- "^(run|runner|all|unit|tests?|testthat|ci|[-_. ])+[.]r$"
  grepl(words, tolower(name)) && grepl("test|runner", tolower(name))
}

# At most one, and none if `tests` has a framework's runner, since tests would then run twice.
root_runner <- function(at_root, in_tests) {
  if (any(vapply(in_tests, calls_framework, NA))) {
    return(list())
  }
  runs_tests <- function(script) {
    calls_framework(script) || any(script$role$runs %in% files_of(in_tests))
  }
  utils::head(scripts_to_start(Filter(runs_tests, at_root)), 1L)
}

# testthat's files may lie in `tests` itself with no runner. As scripts, each would count as one
# test, and end at its first failure.
left_to_test_dir <- function(started, paths) {
  suitable <- files_of(Filter(function(script) isTRUE(script$role$suits_test_dir), started))
  tests <- paths[grepl(frameworks$testthat$file_pattern, basename(paths))]
  has_runner <- any(vapply(started, calls_framework, NA))
  if (!has_runner && length(tests) > 0L && all(tests %in% suitable)) {
    read_by_frameworks("testthat", paths)
  }
}

hands_over_others <- function(script) {
  any(vapply(script$calls, is_call_on_tests, NA)) && length(script$role$runs) > 0L
}
