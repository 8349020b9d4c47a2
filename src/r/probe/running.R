# Which test file, and which of its statements, is running. A test file may load others.

# R keeps no source references for a file that it loads, so there the statements are counted.
base_loader <- function(frame, file) {
  if (!is.character(file)) {
    return(NULL)
  }
  candidates <- c(file.path(frame$owd, file), file, file.path(state$dir, file))
  list(path = full_path(c(candidates[file.exists(candidates)], file)[[1]]), index = frame$i)
}

loader_readers <- list(
  source = function(frame) base_loader(frame, frame$ofile),
  sys.source = function(frame) base_loader(frame, frame$file),
  source_file = function(frame) list(path = srcfile_path(frame$srcfile))
)

# The innermost call, below `depth`, that is loading one of the package's files.
innermost_loader <- function(depth = 0L) {
  names <- vapply(sys.calls(), call_name, "")
  for (index in rev(which(names %in% names(loader_readers) & seq_along(names) > depth))) {
    read <- loader_readers[[names[[index]]]]
    loader <- tryCatch(read(sys.frame(index)), error = function(error) NULL)
    if (isTRUE(file.exists(loader$path %or% "")) && !is.null(package_path(loader$path))) {
      return(loader)
    }
  }
}

running_file <- function() {
  if (!is.null(state$file)) innermost_loader(state$depth)$path %or% state$file
}

loaded_statement <- function(path) {
  loader <- innermost_loader()
  srcrefs <- if (identical(loader$path, path) && !is.null(loader$index)) {
    attr(parsed_file(path), "srcref")
  }
  if (length(srcrefs)) line_range(srcrefs[[min(loader$index, length(srcrefs))]])
}

# The lines of the innermost statement of `path` that is running. Where only the top-level
# statement is known, they start at the innermost call to one of `callees`.
running_range <- function(path = running_file(), callees = NULL) {
  calls <- rev(sys.calls())
  for (call in calls) {
    srcref <- attr(call, "srcref")
    if (!is.null(srcref) && identical(srcref_path(srcref), path)) {
      return(line_range(srcref))
    }
  }
  range <- loaded_statement(path)
  if (is.null(range)) {
    return(NULL)
  }
  wanted <- calls[vapply(calls, call_name, "") %in% callees]
  c(line_of_any(path, wanted[seq_along(wanted) == 1L], range) %or% range[[1]], range[[2]])
}
