# Writes a file again with other code in place of some of its top-level statements.

# `code` has all statements of `path`, and `is_new` says which differ. Comments between statements
# stay, since box reads its `#' @export` from them.
write_with_statements <- function(path, code, is_new, target) {
  if (!any(is_new)) {
    return()
  }
  ranges <- vapply(attr(parse_quietly(path), "srcref"), line_range, integer(2))
  lines <- readLines(path, warn = FALSE)
  # Statements that share a line are written anew together.
  starts_line <- c(TRUE, ranges[1, -1] > ranges[2, -ncol(ranges)])
  for (indices in split(seq_along(code), cumsum(starts_line))) {
    if (!any(is_new[indices])) next
    own <- ranges[1, indices[[1]]]:ranges[2, max(indices)]
    lines[own] <- ""
    lines[[own[[1]]]] <- paste(vapply(code[indices], exact_text, ""), collapse = "; ")
  }
  dir.create(dirname(target), recursive = TRUE, showWarnings = FALSE)
  writeLines(lines, target, useBytes = TRUE)
}
