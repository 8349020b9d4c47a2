# From the places where code runs (the copy, the library) back to the package's own paths.

full_path <- function(path) normalizePath(path, winslash = "/", mustWork = FALSE)

roots <- vapply(mget(c("source", "copy", "installed"), job), full_path, "")

# NULL for a path outside the package.
package_path <- function(path) {
  path <- full_path(path)
  root <- roots[startsWith(paste0(path, "/"), paste0(roots, "/"))]
  if (length(root) == 0L) {
    return(NULL)
  }
  root_bytes <- seq_len(nchar(enc2native(root[[1]]), "bytes"))
  rest <- sub("^/", "", rawToChar(charToRaw(enc2native(path))[-root_bytes]))
  is_installed <- names(root)[[1]] == "installed"
  from_inst <- is_installed && file.exists(file.path(roots[["source"]], "inst", rest))
  if (from_inst) file.path("inst", rest) else rest
}

srcref_path <- function(srcref) srcfile_path(attr(srcref, "srcfile"))

srcfile_path <- function(srcfile) {
  name <- srcfile$filename
  if (!is.character(name) || !nzchar(name) || startsWith(name, "<")) {
    return("")
  }
  absolute <- grepl("^([/\\\\]|[A-Za-z]:)", name, useBytes = TRUE)
  # testthat reads a helper by a name relative to the directory, before it moves there or after.
  candidates <- if (absolute) name else file.path(c(srcfile$wd, state$dir, getwd()), name)
  full_path(c(candidates[file.exists(candidates)], name)[[1]])
}
