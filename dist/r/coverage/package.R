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

load_script <- function(package, library) file.path(library, package, "R", package)

add_covrs_hooks <- function(package, library, ...) {
  asNamespace("covr")$add_hooks(package, library, ...)
  lines <- readLines(load_script(package, library))
  # The job may have this variable for another purpose, and the traces would then go astray.
  lines <- gsub("COVERAGE_DIR", "R_TEST_ACTION_NEVER_SET", lines, fixed = TRUE)
  # If the package is itself a framework, the probe must find its functions traced already.
  if (package %in% framework_names()) {
    tracing <- paste0(covrs_own_tracing, c(")", ", 'prepend')"))
    lines <- sub(tracing[[1]], tracing[[2]], lines, fixed = TRUE)
  }
  writeLines(lines, load_script(package, library))
}

# covr adds its hook to the script that loads the package. The paths are constants in ours.
add_our_hook <- function(package, library, ...) {
  add_covrs_hooks(package, library, ...)
  ours <- bquote((function(code) {
    sys.source(.(file.path(job$home, "coverage", "reuse.R")), code)
    code$trace_package(ns, .(library))
  })(new.env(parent = baseenv())))
  script <- load_script(package, library)
  lines <- readLines(script)
  hook <- grep(covrs_own_tracing, lines, fixed = TRUE)
  around <- strsplit(lines[[hook]], covrs_own_tracing, fixed = TRUE)[[1]]
  writeLines(append(lines[-hook], c(around[[1]], deparse(ours), around[[2]]), hook - 1L), script)
}

# Unless it cleans up, covr up to 3.6.4 reads each of gcov's files again for every later source.
run_gcov_once <- function(..., clean) asNamespace("covr")$run_gcov(..., clean = TRUE)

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
    return(shadowed(covr$package_coverage, add_hooks = add_covrs_hooks, run_gcov = run_gcov_once))
  }
  shadowed(
    covr$package_coverage,
    add_hooks = add_our_hook,
    run_commands = run_commands_later,
    run_gcov = run_gcov_once,
    merge_coverage = merge_traces
  )
}

run_covr <- function() {
  coverage_function()(
    ".",
    type = "none",
    code = "source(file.path(Sys.getenv('R_TEST_ACTION_HOME'), 'tasks', 'wait.R'))",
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
  Sys.setenv(R_TEST_ACTION_HOME = job$home, R_TEST_ACTION_NODE = job$node_pid)
  Sys.setenv(R_TEST_ACTION_SIGNALS = job$signals)
  coverage <- tryCatch(run_covr(), error = run_covr_serially)
  untraced <- file.path(job$library, "untraced")
  if (file.exists(untraced)) stop(paste(readLines(untraced), collapse = " "))
  coverage
}
