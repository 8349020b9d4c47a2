# Errors of teardown files, and of code that was deferred to teardown_env().

# Deferred code runs in reverse order. So each use of teardown_env() notes its place, and defers
# forgetting it: the last place that is left is that of the code that is running.
note_deferral <- function(env) {
  place <- locate(in_package = FALSE)
  is_deferring <- any(grepl("^(defer|local_)", vapply(sys.calls(), call_name, "")))
  state$deferrals <- c(state$deferrals, list(c(place, is_deferring = is_deferring)))
  state$all_deferrals <- unique(c(state$all_deferrals, list(place[c("file", "line")])))
  withr::defer(state$deferrals[[length(state$deferrals)]] <- NULL, env)
}

deferred_place <- function() {
  if (length(state$deferrals) == 0L) {
    # Before version 3, withr raises the error again when all deferred code has run.
    return(if (length(state$all_deferrals) == 1L) state$all_deferrals[[1]])
  }
  deferral <- state$deferrals[[length(state$deferrals)]]
  if (is.null(deferral$file)) {
    return(NULL)
  }
  path <- file.path(roots[["copy"]], deferral$file)
  line <- if (deferral$is_deferring) deferral$line else line_of_any(path, sys.calls())
  list(file = deferral$file, line = line, deeper = locate())
}

# For an error outside the test files: of a helper, of set-up or of teardown.
place_outside_files <- function(error) {
  is_deferred <- isTRUE(state$is_set_up) && is.null(innermost_loader(state$run_depth))
  (if (is_deferred) deferred_place()) %or% locate_error(error)
}

reporting_outside_files <- function(code) {
  state$run_depth <- sys.nframe()
  # A reporter may end a failed run with an error. One that saves a test's endless recursion
  # overflows the stack again.
  is_echo <- function(error) {
    is_ending <- function(call) "end_reporter" %in% all.names(call[[1]])
    is_of_reporter <- any(vapply(sys.calls(), is_ending, NA))
    isTRUE(state$run$failed) && (is_of_reporter || inherits(error, "stackOverflowError"))
  }
  reporting_errors(code, place_of = place_outside_files, is_known = is_echo)
}

watch_teardown <- function(namespace) {
  original <- mget(c("teardown_env", "source_test_teardown"), namespace)
  replace_function(namespace, "teardown_env", function() {
    env <- original$teardown_env()
    is_own_use <- identical(topenv(parent.frame()), namespace)
    if (is_nested() && length(state$inner_runs) == 0L && !is_own_use) note_deferral(env)
    env
  })

  # withr may catch an error of a teardown file and raise it again, without its stack.
  replace_function(namespace, "source_test_teardown", function(...) {
    run <- function() original$source_test_teardown(...)
    if (is_outermost() && teardown_counts(namespace)) reporting_outside_files(run()) else run()
  })
}

# Older versions do not look at how a worker's teardown ends.
teardown_counts <- function(namespace) {
  is.null(job$worker) || "first_error" %in% all.names(body(namespace$queue_teardown))
}
