# Reads a runner script to learn which directories it tests, and under which flags.

# The script's calls to a framework, each with whether it is reached when flags are as `assumed`,
# and the files that it loads. `start` is its working directory, from `tests`.
follow <- function(code, start, assumed = list()) {
  reader <- list2env(list(
    tests = "tests",
    assumed = assumed,
    words = unlist(strsplit(code_text(code), "[^A-Za-z]+")),
    variables = list("$." = known(start)),
    live = TRUE,
    guards = list(),
    exits = 0L,
    depth = 0L,
    steps = 0L,
    returned = FALSE,
    found = list(),
    sourced = character()
  ))
  for (statement in code) read_code(statement, reader)
  reader
}

entry_names <- function() unlist(lapply(frameworks, function(framework) names(framework$entries)))

# Whether a runner script has a statement that may be a test of its own.
has_own_checks <- function(code) {
  runs_or_guards <- c("q", "quit", entry_names())
  set_up <- c(
    "library", "require", "options", "Sys.setenv", "set.seed", "suppressPackageStartupMessages"
  )
  is_check <- function(statement) {
    is_set_up <- is_assignment(statement) || call_name(statement) %in% set_up
    !is_set_up && !any(all.names(statement) %in% runs_or_guards)
  }
  any(vapply(code, is_check, NA))
}

# Among the strings of a script that loads other files are the directories that it may run itself.
sourcing_strings <- function(code) {
  if (any(c("source", "sys.source") %in% all.names(code))) {
    unlist(strsplit(code_text(code), "[\"/]"))
  }
}

# NA stands for a call whose directory is not known.
reachable_dirs <- function(calls) {
  unlist(lapply(calls, function(call) if (call$live) call$dir %or% NA))
}

guarded_calls <- function(code, start, calls) {
  with_flag <- follow(code, start, list(NOT_CRAN = "true"))$found
  reached_with <- reachable_dirs(with_flag)
  reached_without <- reachable_dirs(follow(code, start, list(NOT_CRAN = NA))$found)

  # The flag may decide a list of directories, and then the call is not there at all without it.
  dirs <- unlist(lapply(calls, `[[`, "dir"))
  absent <- Filter(function(call) isFALSE(call$dir %in% dirs), with_flag)
  calls <- c(calls, lapply(absent, replace, "live", FALSE))

  lapply(calls, function(call) {
    may_run_without <- any(c(call$dir, NA) %in% reached_without)
    call$needsNotCran <- isTRUE(call$dir %in% reached_with) && !may_run_without
    call$flags <- I(union(call$flags, if (call$needsNotCran) "NOT_CRAN"))
    call
  })
}

names_an_entry <- function(code) any(entry_names() %in% all.names(code))

# Whether any file that a script could load calls a framework. It is found out when first needed.
delayedAssign("has_loadable_entry", {
  files <- list.files(c("tests", "inst"), "[.][RrSsq]$", full.names = TRUE, recursive = TRUE)
  !is.null(Find(function(path) names_an_entry(parse_quietly(path, FALSE)), files))
})

may_load_entry <- function(code) {
  "source" %in% all.names(code) && (!is.null(job$is_project) || has_loadable_entry)
}

read_script <- function(code, start) {
  nothing <- list(calls = list(), sourced = character())
  if (!names_an_entry(code) && !may_load_entry(code)) {
    return(nothing)
  }
  read <- function() {
    reader <- follow(code, start)
    list(calls = guarded_calls(code, start, reader$found), sourced = reader$sourced)
  }
  # When in doubt the group runs: a script that cannot be read is simply run and watched.
  tryCatch(read(), error = function(error) nothing)
}
