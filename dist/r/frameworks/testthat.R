file_pattern <- "^test.*[.][rR]$"
mark <- "\\b(test_that|describe|run_cpp_tests) *\\("

entries <- list(
  test_check = function(...) "testthat",
  test_local = function(...) "testthat",
  test_dir = function(path, ...) path,
  test_file = function(path, ...) dirname(path),
  test_package = function(...) "../inst/tests/testthat"
)

definition <- function(call) {
  if (call_name(call) %in% c("test_that", "describe", "it") && length(call) == 3L) {
    list(name = call[[2]], body = call[[3]])
  }
}

run_directory <- function(package, dir) {
  Sys.setenv(TESTTHAT_IS_CHECKING = "true")
  reporter <- testthat::check_reporter()
  loading <- if (is.null(package)) "none" else "installed"
  testthat::test_dir(dir, package = package, load_package = loading, reporter = reporter)
}

needs <- function(namespace) {
  list(
    test_files = c("test_dir", "test_package", "test_paths", "parallel"),
    test_one_file = "path",
    test_files_reporter = "MultiReporter",
    test_files_check = "results",
    source_test_teardown = "path",
    queue_setup = c("task_q", "load_hook"),
    queue_process_setup = "test_dir",
    queue_task = "with_reporter"
  )
}

no_results <- structure(list(), class = "testthat_results")

# Whether testthat is busy with the script's own run, and not with one that a test file started.
is_outermost <- function() is_nested() && is.null(state$file) && length(state$inner_runs) == 0L

# A reporter may stop the run when it has seen enough failures.
note_unreached <- function(paths) {
  is_full <- state$run$failed && isTRUE(state$is_set_up)
  left <- if (is_full && is.null(job$shared)) paths[!file.exists(claim_path(paths))]
  if (length(left)) emit("unreached", names = I(left))
}

run_outermost <- function(run, dir, paths, parallel) {
  # With `parallel: true` our own processes stand in for testthat's.
  if (parallel && !is.null(job$shared)) Sys.setenv(TESTTHAT_IS_PARALLEL = "true")
  state$has_workers <- parallel && !is.null(job$own_workers)
  state$is_set_up <- FALSE
  state$all_deferrals <- NULL
  state$results <- no_results
  state$verdict <- function() invisible(no_results)
  before <- state$failures
  in_group("testthat", dir, {
    reporting_outside_files(tryCatch(
      run(state$has_workers),
      testthat_process_error = function(error) follow_dead_worker(error, paths)
    ))
    note_unreached(paths)
    outlasting_failures(state$verdict(), state$results, before)
  })
}

hook_runs <- function(namespace, original) {
  replace_function(namespace, "test_files", function(test_dir, test_package, test_paths, ...,
                                                     parallel = FALSE) {
    run <- function(parallel) {
      original$test_files(test_dir, test_package, test_paths, ..., parallel = parallel)
    }
    if (is_nested()) {
      is_in_file <- !is.null(state$file) && state$framework == "testthat"
      return(run_inner(run, parallel, is_in_file, list(...)))
    }
    test_paths <- choose_files(test_dir, test_paths)
    if (length(test_paths) == 0L) {
      return(invisible(no_results))
    }
    run_outermost(run, test_dir, test_paths, parallel)
  })

  replace_function(namespace, "test_files_check", function(results, ...) {
    arguments <- list(results, ...)
    check <- function() do.call(original$test_files_check, arguments)
    if (is_outermost()) {
      # The verdict waits until the run is over, so any error before it is of set-up or teardown.
      state$results <- results
      state$verdict <- check
    } else if (inner_run_counts()) {
      outlasting_failures(check(), results, state$failures_before_inner, caught = FALSE)
    } else {
      check()
    }
  })
}

hook_reporters <- function(namespace, name) {
  original <- namespace[[name]]
  replace_function(namespace, name, function(...) {
    # The original ties the snapshot reporter to its caller's frame.
    reporters <- do.call(original, list(...), envir = parent.frame())
    is_own <- is_outermost()
    if (is_own) state$is_set_up <- TRUE
    if (is_own && isTRUE(state$has_workers)) {
      add_failure_counter(reporters$multi, namespace)
    } else if ((is_own || inner_run_counts()) && !has_probe(reporters$multi)) {
      add_reporters(reporters$multi, namespace)
    }
    reporters
  })
}

hook_files <- function(namespace, original) {
  # Only some versions have the second.
  makers <- intersect(c("test_files_reporter", "test_files_reporter_parallel"), names(namespace))
  for (name in makers) hook_reporters(namespace, name)

  replace_function(namespace, "test_one_file", function(path, ...) {
    run <- function() original$test_one_file(path, ...)
    if (!is_outermost()) {
      return(run())
    }
    if (!claim(path)) {
      return(NULL)
    }
    on.exit(mark_done(path))
    reporter_is_full <- "testthat_abort_reporter"
    in_file(file.path(state$dir, path), reporting_errors(run(), except = reporter_is_full))
  })

  # The check reporter spends most of a red run on saving failures, in a copy that we throw away.
  save_test <- get0("save_test", namespace, inherits = FALSE)
  if (is.function(save_test)) {
    replace_function(namespace, "save_test", function(...) if (!is_nested()) save_test(...))
  }
}

hook <- function(namespace) {
  for (part in c("reporter.R", "inner-runs.R", "teardown.R", "workers.R")) {
    load_file(file.path("frameworks", "testthat", part), environment(hook))
  }
  original <- mget(names(needs(namespace)), namespace)
  hook_runs(namespace, original)
  hook_files(namespace, original)
  watch_teardown(namespace)
  if (is.null(job$worker)) hook_main_process(namespace) else hook_worker(namespace)
}
