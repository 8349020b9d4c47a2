# A project's instrumented file gets the value of each definition from the function at the end.

covr <- asNamespace("covr")

set_in_covr <- function(name, value) {
  unlockBinding(name, covr)
  assign(name, value, envir = covr)
  lockBinding(name, covr)
}

# Once in each process. A file may be loaded many times, and its counts must go on adding up.
start_counting <- function(library, root) {
  original <- mget(c("new_counter", "key"), covr)
  keeping <- function(src_ref, ...) {
    key <- covr$key(src_ref)
    if (is.null(covr$.counters[[key]])) original$new_counter(src_ref, ...) else key
  }
  # covr's key has only the file's name, and each module's directory may have a `main.R`.
  with_directory <- function(src_ref) {
    dir <- dirname(attr(src_ref, "srcfile")$filename)
    paste0("project", sub(root, "", dir, fixed = TRUE), "/", original$key(src_ref))
  }
  set_in_covr("key", with_directory)
  set_in_covr("new_counter", structure(keeping, files = new.env(parent = emptyenv())))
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

function(path, index, library, root, envir = parent.frame()) {
  if (is.null(parsed_files())) start_counting(library, root)
  statement <- parsed(path)[[index]]
  holder <- new.env(parent = baseenv())
  name <- paste(deparse(statement[[2]], backtick = FALSE), collapse = "")
  holder[[name]] <- eval(statement[[3]], envir)
  trace <- covr$trace_environment
  environment(trace) <- list2env(list(clear_counters = function() NULL), parent = covr)
  trace(holder)
  holder[[name]]
}
