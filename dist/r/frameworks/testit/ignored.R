# testit checks `(...)` only where an assert() block has it as a statement. In a function, the same
# line is ordinary R, whose value is thrown away.

# The lines of such statements. That of a function's result, which a test may check, is negative.
bare_conditions <- function(code, line = NA_integer_, is_result = TRUE) {
  name <- call_name(code)
  if (name == "(") {
    return(if (is_result) -line else line)
  }
  parts <- switch(name, "{" = seq_along(code)[-1], "if" = 3:4, "for" = 4L, "while" = 3L)
  srcrefs <- attr(code, "srcref")
  unlist(lapply(intersect(parts, seq_along(code)), function(index) {
    is_last <- name == "if" || (name == "{" && index == length(code))
    own_line <- if (length(srcrefs) >= index) first_line(srcrefs[[index]]) else line
    bare_conditions(code[[index]], own_line, is_result && is_last)
  }))
}

ignored_in_function <- function(fun, name) {
  lines <- bare_conditions(fun[[3]], first_line(fun[[4]]))
  if (any(lines > 0L)) list(list(name = name, line = abs(lines[[1]]), count = length(lines)))
}

# One record for each function in `code` that has any.
ignored_in <- function(code, name = NULL) {
  if (!is.call(code)) {
    return(NULL)
  }
  if (call_name(code) == "function") {
    return(c(ignored_in_function(code, name), ignored_in(code[[3]], name)))
  }
  if (defines_function(code)) name <- code_text(code[[2]])
  unlist(lapply(unname(call_arguments(code)), ignored_in, name), FALSE)
}
