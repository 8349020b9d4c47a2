# Has covr install an instrumented copy, wait while other processes run the tests,
# and add up their traces.

for (part in c("probe/hooks.R", "coverage/traces.R", paste0("coverage/", job$kind, ".R"))) {
  load_file(part)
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

tables <- function() {
  if (!is.null(job$options)) options(unserialize(charToRaw(job$options)))
  coverage <- measure()
  if (is.null(coverage)) {
    return(list(nothingRan = TRUE))
  }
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
append_json(tryCatch(tables(), error = function(error) {
  list(
    error = conditionMessage(error),
    brokenTraces = I(basename(broken_traces())),
    nocov = I(unbalanced_nocov())
  )
}), job$result)
