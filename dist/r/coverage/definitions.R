# A project's instrumented file gets the value of each definition from the function at the end.

covr <- asNamespace("covr")

# Once in each process. A file may be loaded many times, and its counts must go on adding up.
start_counting <- function(library) {
  new_counter <- covr$new_counter
  keeping <- function(src_ref, ...) {
    key <- covr$key(src_ref)
    if (is.null(covr$.counters[[key]])) new_counter(src_ref, ...) else key
  }
  unlockBinding("new_counter", covr)
  assign("new_counter", structure(keeping, files = new.env(parent = emptyenv())), envir = covr)
  lockBinding("new_counter", covr)
  reg.finalizer(covr$.counters, function(...) covr$save_trace(library), onexit = TRUE)
}

# This script runs anew for each definition, so what it remembers is kept with that function.
parsed_files <- function() attr(covr$new_counter, "files")

parsed <- function(path) {
  files <- parsed_files()
  if (is.null(files[[path]])) {
    # sys.source() turns this off, and covr needs it to count branches.
    old <- options(keep.parse.data = TRUE)
    on.exit(options(old))
    files[[path]] <- parse(path, keep.source = TRUE, encoding = "UTF-8")
  }
  files[[path]]
}

function(path, index, library, envir = parent.frame()) {
  if (is.null(parsed_files())) start_counting(library)
  statement <- parsed(path)[[index]]
  holder <- new.env(parent = baseenv())
  name <- paste(deparse(statement[[2]], backtick = FALSE), collapse = "")
  holder[[name]] <- eval(statement[[3]], envir)
  trace <- covr$trace_environment
  environment(trace) <- list2env(list(clear_counters = function() NULL), parent = covr)
  trace(holder)
  holder[[name]]
}
