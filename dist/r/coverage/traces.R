# The traces that test processes leave: for each of covr's counters, how often it was reached.
load_file("shared/waiting.R")

# Also ends when the tests have, or when the run's directory has gone.
wait_until <- function(path = character()) {
  wait_for_file(c(path, file.path(job$signals, "done")), job$signals)
}

# As covr merges them, but a trace may lack the places of its counters, if another has them.
merge_traces <- function(paths) {
  counters <- new.env(parent = emptyenv())
  totals <- numeric()
  for (path in paths) {
    trace <- as.list(suppressWarnings(readRDS(path)))
    totals[setdiff(names(trace), names(totals))] <- 0
    at <- match(names(trace), names(totals))
    totals[at] <- totals[at] + vapply(trace, function(counter) sum(counter$value), 0)
    list2env(trace[lengths(trace) > 1L], counters)
  }
  placed <- as.list(counters)
  Map(replace, placed, "value", totals[names(placed)])
}

trace_files <- function() list.files(job$library, "^covr_trace_", full.names = TRUE)

broken_traces <- function() {
  read_trace <- function(path) try(suppressWarnings(readRDS(path)), silent = TRUE)
  Filter(function(path) inherits(read_trace(path), "try-error"), trace_files())
}
