# What R CMD build leaves out of a package.

# Large, and never read by a build or a test.
not_searched <- "(^|/)([.]git|node_modules|[^/]+[.]Rcheck)$|^(renv|revdep)$"

# Each line is a Perl pattern, spaces and all.
ignore_patterns <- function() {
  if (file.exists(".Rbuildignore")) readLines(".Rbuildignore", warn = FALSE) else character()
}

# NULL if the pattern is not valid.
matches_pattern <- function(pattern, paths) {
  match <- function() nzchar(pattern) & grepl(pattern, paths, perl = TRUE, ignore.case = TRUE)
  tryCatch(suppressWarnings(match()), error = function(error) NULL)
}

first_invalid_pattern <- function(patterns) {
  line <- Position(function(pattern) is.null(matches_pattern(pattern, "a")), patterns)
  if (!is.na(line)) list(line = line, pattern = patterns[[line]])
}

# The outermost files and directories that are left out, each with the pattern that matches it.
left_out_under <- function(prefix, patterns) {
  names <- list.files(paste0("./", prefix), all.files = TRUE, no.. = TRUE)
  paths <- paste0(prefix, names)[seq_along(names)]
  paths <- paths[validUTF8(paths)]
  paths <- paths[!grepl(not_searched, paths)]
  reasons <- rep(NA_character_, length(paths))
  for (pattern in rev(patterns)) reasons[matches_pattern(pattern, paths) %or% FALSE] <- pattern
  # R leaves these out by itself, which catches a directory such as src/fold too.
  is_old <- dir.exists(paths) & grepl("^(R|src)/(.*/)?(check|chm|[^/]*[Oo]ld)$", paths)
  is_left_out <- !is.na(reasons) | is_old
  own <- lapply(which(is_left_out), function(index) {
    list(path = paths[[index]], pattern = if (!is.na(reasons[[index]])) reasons[[index]])
  })
  is_deep <- lengths(strsplit(paths, "/", fixed = TRUE)) > 12L
  kept <- paths[!is_left_out & !is_deep & dir.exists(paths)]
  c(own, unlist(lapply(paste0(kept, "/")[seq_along(kept)], left_out_under, patterns), FALSE))
}

is_build_ignored <- function(path) {
  roots <- vapply(package$left_out, `[[`, "", "path")
  any(startsWith(paste0(path, "/"), paste0(roots, "/"))) && length(roots) > 0L
}
