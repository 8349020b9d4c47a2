# Makes each assert() of a test file one test.

place_of_check <- function(check) {
  place <- locate()
  range <- current_test()$range
  # A check without a source reference of its own gets that of the assert() call.
  if (!is.null(range) && identical(place$line, range[[1]])) {
    place$line <- line_of_call(current_test()$path, check, range) %or% place$line
  }
  place
}

# testit words a failure just after all_true() returns, so its message is read when the check ends.
after_current_check <- function(frame) {
  place <- place_of_check(substitute(val, frame))
  report <- function() {
    messages <- parent.env(frame)$errs
    text <- sub(" at (\033]8;.*|[^\n]*#[0-9]+)$", "", messages[[length(messages)]])
    report_problem("error", text, place)
  }
  do.call(on.exit, list(as.call(list(report)), TRUE), envir = frame)
}

# From 1.0 on, assert() runs every check, and ends with one error for all that failed.
run_current_assert <- function(namespace, original, fact, code, ...) {
  all_true <- function(value) {
    passed <- namespace$all_true(value)
    count_checks()
    if (!passed) after_current_check(parent.frame())
    passed
  }
  stop_errs <- function(...) {
    state$reported <- TRUE
    namespace$stop_errs(...)
  }
  watched <- shadowed(original, all_true = all_true, stop_errs = stop_errs)
  withCallingHandlers(watched(fact, code, ...), error = report_once)
}

# Before 1.0, a failed check is an error too, and no statement keeps its source reference.
run_old_assert <- function(namespace, original, fact, code, ...) {
  running <- NULL
  failed_at <- NULL
  sides <- NULL
  evaluate <- function(expr, ...) {
    running <<- expr
    eval(expr, ...)
  }
  all_true <- function(value) {
    passed <- namespace$all_true(value)
    count_checks()
    if (passed) sides <<- NULL else failed_at <<- place_of_check(running)
    passed
  }
  note_sides <- function(message) {
    sides <<- grep("[(]LHS[)]", c(sides, conditionMessage(message)), value = TRUE)
  }
  report <- function(error) {
    if (!is_fatal(error, sys.calls())) {
      return()
    }
    if (is.null(failed_at)) {
      report_problem("error", error_text(error), place_of_check(running), calls = safe_backtrace())
    } else {
      text <- paste0(c(sides, conditionMessage(error)), collapse = "")
      # testit has printed both sides itself, and the message has them.
      report_problem("error", text, failed_at, printed = if (is.null(sides)) take_printed())
    }
    state$reported <- TRUE
  }
  watched <- shadowed(original, all_true = all_true, eval = evaluate)
  withCallingHandlers(watched(fact, code, ...), message = note_sides, error = report)
}

# A package may check its own arguments with assert(). Its functions do not see the tests' scope.
is_test_code <- function(envir) {
  while (!isNamespace(envir)) {
    is_test_scope <- any(vapply(state$scopes, identical, NA, envir))
    if (is_test_scope || identical(envir, globalenv()) || identical(envir, emptyenv())) {
      return(TRUE)
    }
    envir <- parent.env(envir)
  }
  FALSE
}

watch_assert <- function(namespace, name, run_assert) {
  original <- namespace[[name]]
  replace_function(namespace, name, function(fact, code, envir, ...) {
    is_in_file <- !is.null(state$file) && state$framework == "testit"
    # An assert() within another is part of that one's code, and may be meant to fail.
    if (!is_in_file || !is.null(current_test()) || !is_test_code(envir)) {
      return(original(fact, code, envir, ...))
    }
    kind <- if (is.null(fact)) "code" else "named"
    start_test(fact %or% code_name(code), running_range(callees = "assert"), kind)
    on.exit(end_test())
    run_assert(namespace, original, fact, code, envir, ...)
  })
}
