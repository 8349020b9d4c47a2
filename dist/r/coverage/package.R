# covr::package_coverage(), changed so that the package is instrumented once and not by every
# process. That rests on covr's internals, so without them it runs as it is.

covr_internals <- list(
  package_coverage = c("add_hooks", "run_commands", "merge_coverage"),
  add_hooks = c("pkg_name", "lib"),
  run_commands = c("pkg", "lib", "commands"),
  trace_environment = c("replacement", "clear_counters"),
  replacement = "trace_calls",
  trace_calls = c("x", "parent_functions"),
  new_counter = c(".counters", "value", "srcref"),
  count = c(".counters", "value"),
  save_trace = c(".counters", "saveRDS")
)

covrs_own_tracing <- "covr:::trace_environment(ns)"

can_instrument_once <- function(covr) {
  has_hook <- function() any(grepl(covrs_own_tracing, deparse(covr$add_hooks, 500L), fixed = TRUE))
  records_tests <- isTRUE(getOption("covr.record_tests"))
  length(missing_internals(covr, covr_internals)) == 0L && has_hook() && !records_tests
}

# covr adds its hook to the script that loads the package. The paths are constants in ours.
add_our_hook <- function(package, library, ...) {
  asNamespace("covr")$add_hooks(package, library, ...)
  ours <- bquote((function(code) {
    sys.source(.(file.path(job$home, "coverage", "reuse.R")), code)
    code$trace_package(ns, .(library))
  })(new.env(parent = baseenv())))
  script <- file.path(library, package, "R", package)
  lines <- readLines(script)
  hook <- grep(covrs_own_tracing, lines, fixed = TRUE)
  around <- strsplit(lines[[hook]], covrs_own_tracing, fixed = TRUE)[[1]]
  writeLines(append(lines[-hook], c(around[[1]], deparse(ours), around[[2]]), hook - 1L), script)
}

# covr attaches the package in a process of its own, which counts. That waits until a test process
# has done the work.
run_commands_later <- function(package, library, commands) {
  file.create(file.path(job$signals, "ready"))
  wait_until(file.path(library, "traced.rds"))
  asNamespace("covr")$run_commands(package, library, commands)
}

coverage_function <- function() {
  covr <- asNamespace("covr")
  if (!can_instrument_once(covr)) {
    file.create(file.path(job$signals, "covrs-own-way"))
    return(covr$package_coverage)
  }
  shadowed(
    covr$package_coverage,
    add_hooks = add_our_hook,
    run_commands = run_commands_later,
    merge_coverage = merge_traces
  )
}

run_covr <- function() {
  coverage_function()(
    ".",
    type = "none",
    code = "source(Sys.getenv('R_TEST_ACTION_WAIT'))",
    install_path = job$library,
    clean = FALSE,
    pre_clean = FALSE
  )
}

# Not every Makevars can be built in parallel. The second try keeps what the first one compiled.
run_covr_serially <- function(error) {
  was_installed <- length(list.files(job$library, "-commands[.]Rout")) > 0L
  if (was_installed || !dir.exists("src")) stop(error)
  Sys.setenv(MAKEFLAGS = job$serial_make)
  run_covr()
}

measure <- function() {
  Sys.setenv(R_TEST_ACTION_WAIT = file.path(job$home, "tasks", "wait.R"))
  Sys.setenv(R_TEST_ACTION_SIGNALS = job$signals)
  tryCatch(run_covr(), error = run_covr_serially)
}
