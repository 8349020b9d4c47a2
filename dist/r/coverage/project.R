# Coverage of a project that is no package, as covr::file_coverage() counts it.
#
# Its tests load its files in their own ways. So they get copies of the files in which each
# definition asks `definitions.R` for its value, and that has covr trace it.

load_file("shared/rewrite.R")

is_definition <- function(statement) {
  is_assignment(statement) && "function" %in% all.names(statement[[3]])
}

# The paths are constants in this call, and never source text.
asking_call <- function(path, index) {
  script <- file.path(job$home, "coverage", "definitions.R")
  bquote(base::source(.(script), local = base::new.env(parent = base::baseenv()))$value(
    .(normalizePath(path, "/")), .(index), .(job$library), .(normalizePath(".", "/"))
  ))
}

write_asking_copy <- function(path) {
  code <- as.list(parse_quietly(path, FALSE))
  is_asking <- vapply(code, is_definition, NA)
  for (index in which(is_asking)) code[[index]][[3]] <- asking_call(path, index)
  write_with_statements(path, code, is_asking, file.path(job$overlay, path))
}

# A method gets the name that covr gives it where its file is loaded, so that shards add up.
trace_outermost <- function(code, name, covr) {
  if (call_name(code) == "function") {
    covr$trace_calls(eval(code, baseenv()), name)
  } else if (is.call(code)) {
    arguments <- call_arguments(code)
    labels <- names(arguments) %or% character(length(arguments))
    Map(trace_outermost, arguments, ifelse(nzchar(labels), labels, name), list(covr))
  }
}

# Without running a file that no test loaded: its functions, and the methods of its classes.
count_as_not_run <- function(path, covr) {
  code <- parse(normalizePath(path, "/"), keep.source = TRUE, encoding = "UTF-8")
  for (statement in Filter(is_definition, code)) {
    value <- statement[[3]]
    if (!call_name(value) %in% c("function", "R6Class", "setRefClass")) next
    trace_outermost(value, code_text(statement[[2]]), covr)
  }
}

file_of <- function(counter) attr(counter$srcref, "srcfile")$filename

measure <- function() {
  covr <- asNamespace("covr")
  needed <- list(trace_environment = "clear_counters", new_counter = "key", trace_calls = "x")
  if (length(missing_internals(covr, needed))) stop("This version of covr cannot trace a project.")
  lapply(job$files, write_asking_copy)
  file.create(file.path(job$signals, "ready"))
  wait_until()

  counters <- merge_traces(trace_files())
  paths <- normalizePath(as.character(job$files), "/")
  counters <- counters[vapply(counters, file_of, "") %in% paths]
  is_unloaded <- grepl("^(R|app)/", job$files) & !paths %in% vapply(counters, file_of, "")
  unloaded <- lapply(job$files[is_unloaded], function(path) {
    covr$clear_counters()
    try(count_as_not_run(path, covr), silent = TRUE)
    as.list(covr$.counters)
  })
  root <- normalizePath(".", "/")
  counters <- c(counters, unlist(unloaded, FALSE))
  if (length(counters) == 0L) {
    return(NULL)
  }
  coverage <- covr$as_coverage(counters, root = root)
  covr$exclude(coverage, line_exclusions = covr$parse_covr_ignore(), path = root)
}
