# Runs one part of the tests in a fork, with one fault switched on.

settled <- new.env(parent = emptyenv())
# mcparallel() cannot be used, since the fork must return to the framework that called us.
parallel <- function(name) asNamespace("parallel")[[name]]

own_files <- function() {
  of_tests <- state$dir %or% list.dirs(file.path(job$copy, "tests"))
  dirs <- c(of_tests, job$claims, tempdir(check = TRUE))
  list.files(dirs, all.files = TRUE, full.names = TRUE, no.. = TRUE)
}

# A fault that was not reached has proved nothing.
leave_fork <- function(result, sites = NULL) {
  is_reached <- trial$fault == "" || sub("[.].*", "", trial$fault) %in% sites
  parallel("mcexit")(0L, if (result$isCaught || is_reached) result else list(isCaught = NA))
}

caught_here <- function() {
  test <- current_test()
  file <- if (!is.null(state$file)) package_path(state$file)
  list(isCaught = TRUE, file = file, name = test$name, line = test$range[1])
}

# In the fork it leaves `try_faults()`, by `resume`, and so goes on into the part.
# A fork that crashes, or does not end in time, has caught its fault.
in_fork <- function(fault, part, resume) {
  before <- own_files()
  fork <- parallel("mcfork")()
  if (inherits(fork, "masterProcess")) {
    trial$fault <- fault
    trial$forked_at <- part$number
    trial$files_left <- part$files
    state$is_trial_fork <- TRUE
    Sys.setenv(R_TEST_ACTION_FAULT = fault)
    resume(NULL)
  }
  result <- suppressWarnings(parallel("mccollect")(fork, wait = FALSE, timeout = part$seconds))
  if (is.null(result)) {
    tools::pskill(fork$pid, tools::SIGKILL)
    suppressWarnings(parallel("mccollect")(fork, wait = FALSE, timeout = 1))
  }
  # What a fork has left behind must not fail the next.
  unlink(setdiff(own_files(), before), recursive = TRUE, expand = FALSE)
  result[[1]] %or% caught_here()
}

# `is_here` picks the trials that start at this point of the run.
try_faults <- function(number, is_here = job$trial_files == package_path(state$file)) {
  rows <- which(job$trial_numbers == number & is_here)
  faults <- setdiff(job$trial_faults[rows], names(settled))
  if (length(faults) == 0L || Sys.getpid() != state$pid) {
    return()
  }
  rows <- rows[job$trial_faults[rows] == faults[[1]]]
  seconds <- sum(as.numeric(job$trial_seconds[rows]))
  part <- list(number = number, files = job$trial_files[rows], seconds = seconds)
  # Each fork would otherwise do this for itself.
  warm_up()
  callCC(function(resume) {
    results <- lapply(faults, function(fault) {
      for (time in seq_len(as.integer(job$times_to_catch))) {
        result <- in_fork(fault, part, resume)
        if (!isTRUE(result$isCaught)) break
      }
      result
    })
    # The control: some tests fail in any fork, or after an earlier fork has spoiled a file.
    last <- results[[length(results)]]
    if (isFALSE(last$isCaught) || !in_fork("", part, resume)$isCaught) {
      Map(note_result, results, faults, list(part))
    }
  })
}

note_result <- function(result, fault, part) {
  if (is.na(result$isCaught)) {
    return()
  }
  if (result$isCaught) settled[[fault]] <- TRUE
  for (file in result$file %or% part$files) {
    result[c("fault", "file", "number")] <- list(fault, file, part$number)
    append_json(result, job$trial_results)
  }
}
