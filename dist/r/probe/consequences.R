# Tells a script's own error from one that follows from what a framework returned: its verdict on
# failed tests, or its surprise at tests that we kept from this process.

stack_now <- function() list(calls = as.list(sys.calls()), frames = as.list(sys.frames()))

# `withheld` is whether the framework was given fewer files than it asked for.
note_run <- function(withheld) {
  state$run <- list2env(c(stack_now(), withheld = withheld, failed = FALSE))
  state$runs <- c(state$runs, state$run)
}

contains_any <- function(code, calls) {
  if (!is.call(code)) {
    return(FALSE)
  }
  is_same <- function(call) identical(`attributes<-`(call, NULL), `attributes<-`(code, NULL))
  any(vapply(calls, is_same, NA)) || any(vapply(call_arguments(code), contains_any, NA, calls))
}

assigned_names <- function(code) {
  if (!is.call(code)) {
    return(NULL)
  }
  own <- if (is_assignment(code)) all.vars(code[[2]])[1]
  c(own, unlist(lapply(call_arguments(code), assigned_names)))
}

# The statements that use the result of any of `calls`, directly or through variables.
dependent_statements <- function(statements, calls) {
  variables <- character()
  found <- list()
  uses_result <- function(code) any(all.names(code) %in% variables) || contains_any(code, calls)
  visit <- function(code) {
    name <- call_name(code)
    condition <- switch(name, "if" = , "while" = code[[2]], "for" = code[[3]])
    is_block <- name %in% c("{", "(", "local") || (!is.null(condition) && !uses_result(condition))
    if (is_block) {
      lapply(call_arguments(code), visit)
    } else if (uses_result(code)) {
      found <<- c(found, list(code))
      variables <<- c(variables, assigned_names(code))
    }
  }
  lapply(statements, visit)
  found
}

shared_depth <- function(first, second) {
  depths <- seq_len(min(length(first), length(second)))
  sum(cumprod(vapply(depths, function(depth) identical(first[[depth]], second[[depth]]), NA)))
}

# The code of the innermost function or loaded file among the first `depth` frames.
enclosing_code <- function(depth, script) {
  for (index in rev(seq_len(depth))) {
    fun <- sys.function(index)
    if (call_name(sys.call(index)) %in% c("source", "sys.source")) {
      return(as.list(sys.frame(index)$exprs))
    }
    if (!is.primitive(fun) && !identical(environment(fun), .BaseNamespaceEnv)) {
      return(list(body(fun)))
    }
  }
  as.list(script)
}

# If the error on `stack` follows from `run`, the depth of the call that can be skipped.
depth_of_consequence <- function(run, stack, error, script, statement) {
  depth <- shared_depth(run$frames, stack$frames)
  deeper <- function(calls) calls[seq_along(calls) > depth]
  dependent <- dependent_statements(enclosing_code(depth, script), deeper(run$calls))
  failing <- c(deeper(stack$calls), conditionCall(error))
  is_failing <- function(code) identical(code, statement) || contains_any(code, failing)
  if (any(vapply(dependent, is_failing, NA))) depth + 1L
}

# NULL for an error of the script's own. `statement` is the top-level one that is running.
consequence_of <- function(error, stack, script, statement) {
  if (is_nested()) {
    return(if (state$run$failed) list(cause = "framework", depth = 1L))
  }
  for (run in rev(Filter(function(run) run$failed || run$withheld, state$runs))) {
    depth <- depth_of_consequence(run, stack, error, script, statement)
    if (!is.null(depth)) {
      return(list(cause = if (run$failed) "failures" else "withheld", depth = depth))
    }
  }
}

return_from <- function(frame) {
  delayedAssign("leave", return(invisible()), eval.env = frame)
  leave
}
