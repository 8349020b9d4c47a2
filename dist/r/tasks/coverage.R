# Has covr install an instrumented copy, wait while other processes run the tests,
# and add up their traces.

for (part in c("probe/hooks.R", "coverage/traces.R", paste0("coverage/", job$kind, ".R"))) {
  load_file(part)
}

# A gcov reads only the files of its own compiler, which need not be the system's, as in conda.
gcov_of_compiler <- function() {
  ask <- function() system2(file.path(R.home("bin"), "R"), c("CMD", "config", "CC"), stdout = TRUE)
  words <- unlist(strsplit(suppressWarnings(try(ask(), silent = TRUE)), " +"))
  pattern <- "g?cc(-[0-9.]+)?([.]exe)?$"
  compiler <- Sys.which(grep(pattern, words[!startsWith(words, "-")], value = TRUE))
  # On Windows, Sys.which() may give a short name in which the pattern finds nothing to replace.
  beside <- setdiff(sub(pattern, "gcov\\1\\2", compiler), compiler)
  c(beside[file.exists(beside)], Sys.which("gcov"))[[1]]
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

ignored_files <- function() {
  listed <- try(asNamespace("covr")$parse_covr_ignore(), silent = TRUE)
  c("R/RcppExports.R", "R/cpp11.R", gsub("^[.]/|/(?=/)", "", listed, perl = TRUE))
}

tables <- function() {
  if (job$kind == "package" && dir.exists("src")) options(covr.gcov = gcov_of_compiler())
  if (!is.null(job$options)) options(unserialize(charToRaw(job$options)))
  asNamespace("covr")
  # R CMD build often leaves this file out.
  unbuilt <- file.path(job$unbuilt, getOption("covr.covrignore", ".covrignore"))
  if (file.exists(unbuilt)) options(covr.covrignore = unbuilt)
  coverage <- measure()
  rows <- if (!is.null(coverage)) covr::tally_coverage(coverage)
  columns <- function(table, names) lapply(as.list(table)[intersect(names, names(table))], I)
  list(
    rows = if (NROW(rows)) columns(rows, c("filename", "functions", "line", "value")),
    spans = if (NROW(rows)) {
      positions <- paste0(rep(c("first_", "last_"), each = 3L), c("line", "byte", "column"))
      columns(as.data.frame(coverage), c("filename", "functions", positions, "value"))
    },
    ignored = I(ignored_files())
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
