# Errors that would end a file or a script, and how the run goes on after them.

# message(), warning() and signalCondition() can signal an error object and then go
# on. `calls` end with the handler.
is_fatal <- function(error, calls) {
  signaller <- call_name(calls[[length(calls) - 1L]])
  if (signaller != "signalCondition") {
    return(signaller != "doWithOneRestart")
  }
  # rlang signals its errors this way before it stops.
  inherits(error, "rlang_error") && call_name(calls[[length(calls) - 2L]]) != "doWithOneRestart"
}

# As tryCatch(code, error = ), but `handler` runs where the error arose, and only if
# it would have stopped the code.
on_fatal_error <- function(code, handler, except = character()) {
  callCC(function(exit) {
    tryCatch(
      withCallingHandlers(code, error = function(error) {
        if (inherits(error, except)) {
          state$is_stopping <- TRUE
        } else if (is_fatal(error, sys.calls())) {
          exit(handler(error))
        }
      }),
      stackOverflowError = handler
    )
  })
}

# Reports an error in `code` and gives `otherwise`, so that the next file still runs.
# An error of the class `except` is the framework's way to stop its run, and goes on to it.
reporting_errors <- function(code, otherwise = NULL, place_of = locate_error,
                             except = character(), is_known = function(error) FALSE) {
  report <- function(error) {
    if (!is_known(error)) report_error(error, place_of(error))
    emit("raised")
    message(error_text(error))
    otherwise
  }
  on_fatal_error(code, report, except)
}

is_being_caught <- function() any(vapply(sys.calls(), call_name, "") %in% c("try", "tryCatch"))

# A framework ends a failed run with an error, which would keep the script's next group from
# running. It is let through if the script means to catch it.
outlasting_failures <- function(code, otherwise = NULL, before = state$failures,
                                caught = is_being_caught()) {
  force(caught)
  force(before)
  withRestarts(
    withCallingHandlers(code, error = function(error) {
      if (!is_fatal(error, sys.calls())) {
        return()
      }
      if (state$failures == before) report_error(error)
      if (caught) {
        return()
      }
      emit("raised")
      message(error_text(error))
      invokeRestart("next_group")
    }),
    next_group = function() invisible(otherwise)
  )
}
