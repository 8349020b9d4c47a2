# Has covr install an instrumented copy, wait while other processes run the tests,
# and add up their traces.

broken_traces <- function() {
  traces <- list.files(job$library, "^covr_trace_", full.names = TRUE)
  read_trace <- function(path) try(suppressWarnings(readRDS(path)), silent = TRUE)
  Filter(function(path) inherits(read_trace(path), "try-error"), traces)
}

# covr's message for an unclosed range does not always name the file.
unbalanced_nocov <- function() {
  pattern <- "[.]([RrSsqcfh]|cc|cpp|hpp|f90)$"
  files <- list.files(c("R", "src"), pattern, full.names = TRUE, recursive = TRUE)
  Filter(function(path) {
    lines <- readLines(path, warn = FALSE)
    count <- function(option) sum(grepl(getOption(option), lines, perl = TRUE, useBytes = TRUE))
    count("covr.exclude_start") != count("covr.exclude_end")
  }, files)
}

run_covr <- function() {
  covr::package_coverage(
    ".",
    type = "none",
    code = "source(Sys.getenv('R_TEST_ACTION_WAIT'))",
    install_path = job$library,
    clean = FALSE,
    pre_clean = FALSE
  )
}

# Not every Makevars can be built in parallel. The second try keeps what the first one compiled.
run_covr_serially <- function(error) {
  was_installed <- length(list.files(job$library, "-commands[.]Rout")) > 0L
  if (was_installed || !dir.exists("src")) stop(error)
  Sys.setenv(MAKEFLAGS = job$serial_make)
  run_covr()
}

measure <- function() {
  if (!is.null(job$options)) options(unserialize(charToRaw(job$options)))
  Sys.setenv(R_TEST_ACTION_WAIT = file.path(job$home, "tasks", "wait.R"))
  Sys.setenv(R_TEST_ACTION_SIGNALS = job$signals)
  coverage <- tryCatch(run_covr(), error = run_covr_serially)
  rows <- covr::tally_coverage(coverage)
  columns <- function(table, names) lapply(as.list(table)[intersect(names, names(table))], I)
  list(
    rows = if (NROW(rows)) columns(rows, c("filename", "functions", "line", "value")),
    spans = if (NROW(rows)) {
      positions <- paste0(rep(c("first_", "last_"), each = 3L), c("line", "byte", "column"))
      columns(as.data.frame(coverage), c("filename", "functions", positions, "value"))
    },
    measured = TRUE
  )
}

setwd(job$source)
append_json(tryCatch(measure(), error = function(error) {
  list(
    error = conditionMessage(error),
    brokenTraces = I(basename(broken_traces())),
    nocov = I(unbalanced_nocov())
  )
}), job$result)
