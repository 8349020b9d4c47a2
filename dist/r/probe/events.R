# What the probe tells Node: a numbered line of JSON for each event.
# `run/suite/process/events.ts` has their types.

message_limit <- 60000L

# A run whose record has a hole must not pass. Node knows this status.
give_up_recording <- function(...) quit("no", status = 117L, runLast = FALSE)

emit <- function(event, ...) {
  # A framework never hears of checks made in a forked child, so neither do we.
  if (Sys.getpid() == state$pid) {
    text <- to_json(list(event = event, ...))
    # R only warns when it cannot open or close a file. Any other loss shows in the numbers.
    withCallingHandlers(append_event(text), warning = give_up_recording)
  }
  invisible()
}

# The file is opened for each write, so a crash loses nothing, and closeAllConnections() does no
# harm.
append_event <- function(text) {
  connection <- file(job$events, "ab", encoding = "native.enc")
  on.exit(if (isTRUE(close.connection(connection) != 0L)) give_up_recording())
  state$events <- state$events + 1L
  writeLines(paste(state$events, text), connection, useBytes = TRUE)
}

# `mutation/probe.R` sets these.
watchers <- new.env(parent = emptyenv())
tell <- function(step) if (!is.null(watchers[[step]])) watchers[[step]]()

clock <- function() proc.time()[["elapsed"]]

as_text <- function(x) {
  text <- paste(x, collapse = "\n")
  fits <- nchar(text, "bytes") <= message_limit
  if (fits) {
    return(text)
  }
  paste0(rawToChar(charToRaw(text)[seq_len(message_limit)]), "\n[The rest is left out.]")
}

# `range` is the test's first and last line. `kind` is "code" for a test that has no
# name of its own.
start_test <- function(name, range = NULL, kind = "named", path = running_file()) {
  settle_watched()
  forget_printed()
  test <- list2env(list(range = range, path = path, checks = 0L, started = clock()))
  test$name <- as_text(name)
  state$tests <- c(state$tests, test)
  emit("test", name = test$name, file = other_file(path), line = range[1], kind = kind)
  tell("test_starts")
}

# A test's file is named only if it is not the one that the framework is running.
other_file <- function(path) if (!is.null(path) && !identical(path, state$file)) package_path(path)

current_test <- function() if (length(state$tests)) state$tests[[length(state$tests)]]

# `as_counted` is the framework's own figure, in which a snapshot of several statements is one.
count_checks <- function(count = 1L, as_counted = count) {
  test <- current_test() %or% state
  test$checks <- sum(test$checks, count)
  if (!is.null(current_test())) test$as_counted <- sum(test$as_counted, as_counted)
}

# Call it from on.exit(). R runs that also when it leaves a test for good, as on an interrupt.
end_test <- function() {
  is_left <- identical(returnValue(state), state)
  tell("test_ends")
  test <- current_test()
  settle_watched()
  emit(
    "test-end",
    checks = test$checks,
    frameworkChecks = if (isTRUE(test$as_counted != test$checks)) test$as_counted,
    left = is_left,
    seconds = clock() - test$started,
    watched = if (isTRUE(test$has_failed)) watched_evidence(test$ran)
  )
  state$tests[[length(state$tests)]] <- NULL
  forget_printed()
}

count_failure <- function() {
  tell("failure")
  state$failures <- state$failures + 1L
  if (!is.null(state$run)) state$run$failed <- TRUE
}

report_problem <- function(level, message, place, ..., printed = take_printed()) {
  test <- current_test()
  watched <- NULL
  if (level == "error") {
    count_failure()
    if (is.null(test)) watched <- watched_evidence(settle_watched()) else test$has_failed <- TRUE
  }
  emit(
    "problem",
    level = level, message = as_text(message), place = place, watched = watched,
    printed = if (level == "error") printed, ...
  )
}

report_skip <- function(reason, line = NULL) emit("skip", reason = as_text(reason), line = line)

error_text <- function(error) {
  call <- conditionCall(error)
  plumbing <- c("eval", "parse", "doTryCatch", "withCallingHandlers")
  hidden <- is.null(call) || call_name(call) %in% plumbing
  lead <- if (hidden) "Error: " else paste0("Error in ", code_text(call, 1L), ": ")
  paste0(lead, as_text(conditionMessage(error)))
}

# Call these two from a calling handler, while the stack still shows where the condition arose.
report_error <- function(error, place = locate_error(error)) {
  stops <- is.null(current_test())
  report_problem("error", error_text(error), place, stops = stops, calls = safe_backtrace())
}

report_warning <- function(warning) {
  if (!getOption("warn", 0L) %in% 0:1) {
    return()
  }
  report_problem("warning", conditionMessage(warning), locate(in_package = FALSE))
}
