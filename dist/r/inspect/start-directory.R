# A project's scripts are written for Rscript and not for R CMD check: each expects a directory of
# its own choice.

# Their strings name packages, or paths that do not depend on the working directory.
not_of_working_directory <- c(
  "library", "require", "requireNamespace", "install.packages", "system.file", "here", "test_path",
  "cat", "message", "print", "test_that", "context"
)

# The paths that the code writes out, in order.
written_paths <- function(code) {
  if (is.character(code)) {
    return(code)
  }
  if (!is.call(code) || call_name(code) %in% not_of_working_directory) {
    return(NULL)
  }
  arguments <- call_arguments(code)
  if (!call_name(code) %in% c("file.path", "path")) {
    return(unlist(lapply(arguments, written_paths), use.names = FALSE))
  }
  leading <- arguments[cumprod(vapply(arguments, is.character, NA)) == 1]
  if (length(leading)) paste(unlist(leading), collapse = "/")
}

# From the project. Each path that exists from only some of the directories rules the others out.
start_directory <- function(code) {
  repository <- gsub("[^/]+", "..", sub("/$", "", job$prefix))
  left <- c("tests", ".", repository[nzchar(repository)])
  paths <- unlist(lapply(code, written_paths))
  for (path in paths[grepl("^[^/\n]", paths, useBytes = TRUE) & nchar(paths, "bytes") < 500L]) {
    is_found <- if (path == "..") left == "tests" else file.exists(file.path(left, path))
    if (any(is_found)) left <- left[is_found]
  }
  left[[1]]
}
