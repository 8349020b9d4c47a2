# testthat's own parallel run. Each of its workers loads the probe, and writes its own events.

# Code that loads the probe. The paths are constants in it, and never source text.
worker_start <- function() {
  job_file <- paste0(job$job_file, "-", state$calls)
  settings <- paste0(c("worker=", "call=", "worker_dir="), c("testthat", state$calls, state$dir))
  writeLines(c(readLines(job$job_file), gsub("%", "%25", settings)), job_file, useBytes = TRUE)
  bquote({
    Sys.setenv(R_TEST_ACTION_JOB = .(job_file))
    sys.source(.(file.path(job$home, "load.R")), new.env())
  })
}

hook_main_process <- function(namespace) {
  original <- namespace$queue_setup
  new_queue <- function(..., load_hook) {
    namespace$task_q$new(..., load_hook = call("{", worker_start(), load_hook))
  }
  replace_function(namespace, "queue_setup", function(...) {
    if (!is_outermost()) {
      return(original(...))
    }
    emit("workers", prefix = paste0("worker-", state$calls, "-"))
    shadowed(original, task_q = list(new = new_queue))(...)
  })
}

hook_worker <- function(namespace) {
  original <- mget(c("queue_process_setup", "with_reporter"), namespace)
  replace_function(namespace, "queue_process_setup", function(...) {
    report <- function(error) if (is_fatal(error, sys.calls())) report_error(error)
    withCallingHandlers(original$queue_process_setup(...), error = report)
    state$is_set_up <- TRUE
    if (teardown_counts(namespace)) watch_deferred_run()
  })
  replace_function(namespace, "queue_task", shadowed(
    namespace$queue_task,
    with_reporter = function(reporter, ...) {
      if (!has_probe(reporter)) add_reporters(reporter, namespace)
      original$with_reporter(reporter, ...)
    }
  ))
}

# This is how a worker is asked to tear down.
watch_deferred_run <- function() {
  original <- asNamespace("withr")$deferred_run
  replace_function(asNamespace("withr"), "deferred_run", function(envir = parent.frame()) {
    if (is_outermost()) reporting_outside_files(original(envir)) else original(envir)
  })
}

mark_done <- function(path) dir.create(file.path(claim_path(path), "done"), showWarnings = FALSE)

# testthat ends all workers when one dies. This process follows them, and is started again for the
# files that are left, among them those that the other workers had begun.
follow_dead_worker <- function(error, paths) {
  claims <- claim_path(setdiff(paths, error$test_file))
  unlink(claims[!dir.exists(file.path(claims, "done"))], recursive = TRUE)
  cause <- conditionMessage(error$parent %or% error)
  emit("worker-died", name = error$test_file, message = as_text(cause))
  quit("no", status = 1L)
}
