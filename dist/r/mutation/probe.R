# The probe's part in trying faults. A *part* is a test, a whole test file (number 0), or all
# files that follow code outside them, such as `.onLoad()` or a helper (number -1).
# A control run notes which sites each part reaches. In a trial run, R forks at the start of a part,
# once for each fault to try there, so R starts and loads the package just once.
load_file("mutation/forks.R")
load_file("mutation/backtraces.R")

reached <- new.env(parent = emptyenv())
trial <- list2env(parent = emptyenv(), x = list(
  fault = Sys.getenv("R_TEST_ACTION_FAULT"),  # The fault that is switched on, or "".
  number = 0L,       # Of the test that is running, within its file.
  file_started = 0,
  outside = NULL,    # The sites that this file has reached outside its tests.
  forked_at = NULL,  # In a fork, the number of the part that it runs.
  files_left = NULL  # In a fork, the files of that part which have not ended.
))

options(r_test_action.fault = function(ids) {
  site <- ids[[1]]
  is_first_outside <- is.null(state$file) && is.null(reached[[site]])
  reached[[site]] <- TRUE
  if (is_first_outside) try_faults(-1L, job$trial_faults %in% ids)
  match(trial$fault, ids, 1L)
})

take_sites <- function() {
  sites <- names(reached)
  rm(list = sites, envir = reached)
  sites
}

note_reach <- function(sites, ...) {
  if (!is.null(job$reach_results) && length(sites) && Sys.getpid() == state$pid) {
    append_json(list(sites = I(unique(sites)), ...), job$reach_results)
  }
}

# A test inside another belongs to the outer test's part.
is_part <- function() !is.null(state$file) && length(state$tests) == 1L

watchers$file_starts <- function() {
  if (!is.null(job$trial_faults) && state$framework == "testthat") spare_backtraces(state$file)
  if (!is.null(trial$forked_at)) {
    return()
  }
  note_reach(take_sites())
  trial$number <- 0L
  trial$outside <- NULL
  trial$file_started <- clock()
  try_faults(0L)
}

watchers$test_starts <- function() {
  if (is_part() && is.null(trial$forked_at)) {
    trial$outside <- c(trial$outside, take_sites())
    trial$number <- trial$number + 1L
    try_faults(trial$number)
  }
}

watchers$test_ends <- function() {
  if (is_part() && !isTRUE(trial$forked_at <= 0L)) {
    test <- current_test()
    end_part(take_sites(), trial$number, test$started, lines = I(as.integer(test$range)))
  }
}

watchers$file_ends <- function() {
  trial$files_left <- setdiff(trial$files_left, package_path(state$file))
  if (length(trial$files_left) == 0L) {
    end_part(c(trial$outside, take_sites()), 0L, trial$file_started)
  }
}

end_part <- function(sites, number, started, ...) {
  if (!is.null(trial$forked_at)) leave_fork(list(isCaught = FALSE), sites)
  file <- package_path(state$file)
  note_reach(sites, file = file, number = number, seconds = clock() - started, ...)
}

watchers$failure <- function() if (!is.null(trial$forked_at)) leave_fork(caught_here())

# A plain script has no parts.
reg.finalizer(reached, onexit = TRUE, function(reached) {
  note_reach(take_sites(), file = if (!is.null(job$script)) package_path(full_path(job$script)))
})
