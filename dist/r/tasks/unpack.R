# Unpacks what R CMD build made, and lists what it has left out of the package in `job$source`.

invisible(compiler::enableJIT(0L))

all_paths <- function(root) {
  paths <- list.files(root, all.files = TRUE, recursive = TRUE, include.dirs = TRUE)
  paths[validUTF8(paths)]
}

# For each path, the first line of .Rbuildignore that matches it. That only gives the reason.
matching_lines <- function(paths, patterns) {
  lines <- rep(NA_integer_, length(paths))
  for (line in rev(which(nzchar(patterns)))) {
    lines[grepl(patterns[[line]], paths, perl = TRUE, ignore.case = TRUE)] <- line
  }
  lines
}

# R's own reader, since the GNU tar of Rtools takes the "C:" of a path for a host.
stopifnot(utils::untar(job$archive, exdir = dirname(job$target), tar = "internal") == 0L)
setwd(job$source)
patterns <- if (file.exists(".Rbuildignore")) readLines(".Rbuildignore", warn = FALSE)
paths <- setdiff(all_paths("."), all_paths(job$target))
append_json(
  list(
    paths = I(paths),
    isDirectory = I(dir.exists(paths)),
    lines = I(matching_lines(paths, patterns)),
    patterns = I(as.character(patterns))
  ),
  job$result
)
