# Runs one part of the tests in a fork, with one fault switched on.

settled <- new.env(parent = emptyenv())
# mcparallel() cannot be used, since the fork must return to the framework that called us.
parallel <- function(name) asNamespace("parallel")[[name]]

own_files <- function() {
  list.files(c(state$dir, tempdir(check = TRUE)), all.files = TRUE, full.names = TRUE, no.. = TRUE)
}

# A fault that was not reached has proved nothing.
leave_fork <- function(result, sites = NULL) {
  is_reached <- trial$fault == "" || sub("[.].*", "", trial$fault) %in% sites
  parallel("mcexit")(0L, if (result$isCaught || is_reached) result else list(isCaught = NA))
}

# In the fork it leaves `try_faults()`, by `resume`, and so goes on into the part.
# A fork that crashes, or does not end in time, has caught its fault.
in_fork <- function(fault, number, seconds, resume) {
  before <- own_files()
  fork <- parallel("mcfork")()
  if (inherits(fork, "masterProcess")) {
    trial$fault <- fault
    trial$forked_at <- number
    Sys.setenv(R_TEST_ACTION_FAULT = fault)
    resume(NULL)
  }
  result <- suppressWarnings(parallel("mccollect")(fork, wait = FALSE, timeout = seconds))
  if (is.null(result)) {
    tools::pskill(fork$pid, tools::SIGKILL)
    suppressWarnings(parallel("mccollect")(fork, wait = FALSE, timeout = 1))
  }
  # What a fork has left behind must not fail the next.
  unlink(setdiff(own_files(), before), recursive = TRUE, expand = FALSE)
  test <- current_test()
  result[[1]] %or% list(isCaught = TRUE, name = test$name, line = test$range[1])
}

# Each fork would otherwise load what testthat needs to word a failure.
warm_up <- function() {
  if (isNamespaceLoaded("testthat") && is.null(trial$is_warm)) {
    trial$is_warm <- TRUE
    try(silent = TRUE, {
      format(waldo::compare(list(1, "a"), list(2, "b")))
      format(rlang::trace_back())
    })
  }
}

try_faults <- function(number) {
  file <- package_path(state$file)
  own <- which(job$trial_parts == paste(number, file))
  faults <- setdiff(job$trial_faults[own], names(settled))
  if (length(faults) == 0L || Sys.getpid() != state$pid) {
    return()
  }
  seconds <- as.numeric(job$trial_seconds[[own[[1]]]])
  warm_up()
  callCC(function(resume) {
    results <- lapply(faults, function(fault) {
      for (time in seq_len(as.integer(job$times_to_catch))) {
        result <- in_fork(fault, number, seconds, resume)
        if (!isTRUE(result$isCaught)) break
      }
      result
    })
    # The control: some tests fail in any fork, or after an earlier fork has spoiled a file.
    last <- results[[length(results)]]
    if (isFALSE(last$isCaught) || !in_fork("", number, seconds, resume)$isCaught) {
      Map(note_result, results, faults, file, number)
    }
  })
}

note_result <- function(result, fault, file, number) {
  if (isTRUE(result$isCaught)) settled[[fault]] <- TRUE
  if (!is.na(result$isCaught)) {
    append_json(c(result, fault = fault, file = file, number = number), job$trial_results)
  }
}
