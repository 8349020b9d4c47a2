# Finds the line that is running, from the call stack.

# The frames that have a source reference, outermost first.
sourced_frames <- function(calls) {
  srcrefs <- lapply(calls, attr, "srcref")
  lapply(which(!vapply(srcrefs, is.null, NA)), function(depth) {
    list(depth = depth, path = srcref_path(srcrefs[[depth]]), range = line_range(srcrefs[[depth]]))
  })
}

frames_in <- function(frames, path) Filter(function(frame) identical(frame$path, path), frames)

definition_of <- function(name) {
  for (path in list.files(file.path(roots[["source"]], "R"), "[.][RrSsq]$", full.names = TRUE)) {
    if (!any(grepl(name, readLines(path, warn = FALSE), fixed = TRUE, useBytes = TRUE))) next
    code <- parsed_file(path)
    is_definition <- function(line) is_assignment(line) && identical(code_text(line[[2]]), name)
    defines <- vapply(code, is_definition, NA)
    if (sum(defines) == 1L) {
      return(list(path = path, range = line_range(attr(code, "srcref")[[which(defines)]])))
    }
  }
}

# The package may have a runner of its own, whose frames are above the test and raised nothing.
runner_depth <- function() {
  if (!is.null(state$file)) {
    return(state$depth)
  }
  if (is.null(state$dir)) 0L else length(state$run$calls)
}

# `if`, `+` and `[[` have no frame. R hands the code that failed to the handler instead.
raising_calls <- function(calls) {
  lapply(calls, function(call) {
    if (call_name(call) == ".handleSimpleError") {
      return(call[[4]][[2]])
    }
    if (length(call) == 2L && inherits(call[[2]], "error")) conditionCall(call[[2]]) else call
  })
}

# The package is installed without source references, as R CMD check installs it, so
# its line is looked up.
place_in_package <- function(calls, names = vapply(calls, call_name, "")) {
  if (length(calls) > 500L) {
    return(NULL)
  }
  for (depth in rev(which(seq_along(calls) > runner_depth()))) {
    home <- environment(sys.function(depth))
    if (!isNamespace(home) || environmentName(home) != job$package || !nzchar(names[[depth]])) next
    definition <- remembered(c("definition", names[[depth]]), definition_of(names[[depth]]))
    if (is.null(definition)) next
    line <- line_of_any(definition$path, raising_calls(calls[depth + 1L]), definition$range)
    place <- list(file = package_path(definition$path), line = line %or% definition$range[[1]])
    return(c(place, isOnlyFunction = is.null(line)))
  }
}

checks_among <- function(calls, check) {
  if (!is.null(check)) calls[grepl(check, vapply(calls, call_name, ""))]
}

# The calls on the stack are looked for in the text of the running statement or test.
locate_without_references <- function(path, calls, check, in_package) {
  test <- current_test()
  range <- test$statement %or% test$range %or% loaded_statement(path)
  line <- if (!is.null(range)) line_of_any(path, checks_among(calls, check), range)
  if (is.null(line) && is.null(test$statement) && isTRUE(range[2] > range[1])) {
    line <- line_of_any(path, calls, range + c(1L, 0L), or_only_line = FALSE)
  }
  deeper <- if (in_package) place_in_package(calls)
  list(file = package_path(path), line = line %or% range[1], deeper = deeper)
}

# The place to annotate: the innermost statement within the running test, and beside
# it any deeper place. `check` matches the names of functions that make a check; the
# line is narrowed to such a call.
locate <- function(check = NULL, in_package = TRUE) {
  calls <- sys.calls()
  is_own <- function(frame) !is.null(package_path(frame$path)) && file.exists(frame$path)
  frames <- Filter(is_own, sourced_frames(calls))
  path <- current_test()$path %or% running_file() %or% if (length(frames)) frames[[1]]$path
  own <- frames_in(frames, path)
  if (length(own) == 0L) {
    return(if (!is.null(path)) locate_without_references(path, calls, check, in_package))
  }
  outer <- current_test()$range %or% own[[1]]$range
  is_within <- function(frame) frame$range[[1]] >= outer[[1]] && frame$range[[2]] <= outer[[2]]
  within <- Filter(is_within, own) %or% own
  chosen <- within[[length(within)]]
  checks <- checks_among(calls[seq_along(calls) >= chosen$depth], check)
  last <- frames[[length(frames)]]
  is_deeper <- last$depth > chosen$depth
  deeper <- if (is_deeper) list(file = package_path(last$path), line = last$range[[1]])
  list(
    file = package_path(path),
    line = line_of_any(path, checks, chosen$range) %or% chosen$range[[1]],
    deeper = (if (in_package) place_in_package(calls)) %or% deeper
  )
}
