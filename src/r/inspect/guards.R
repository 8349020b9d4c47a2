# Reads a runner script to learn which directories it tests, and under which flags.

# The script's calls to a framework, each with whether it can be reached when the flags are as `assumed`.
framework_calls <- function(code, tests, assumed = list()) {
  reader <- list2env(list(
    tests = tests, assumed = assumed, words = unlist(strsplit(code_text(code), "[^A-Za-z]+")), variables = list(),
    live = TRUE, guards = list(), exits = 0L, depth = 0L, returned = FALSE, found = list()
  ))
  for (statement in code) read_code(statement, reader)
  reader$found
}

# Whether a runner script has a statement that may be a test of its own, besides set-up and its calls to a framework.
has_own_checks <- function(path) {
  runs_or_guards <- c("q", "quit", unlist(lapply(frameworks, function(framework) names(framework$entries))))
  set_up <- c("library", "require", "options", "Sys.setenv", "set.seed", "suppressPackageStartupMessages")
  is_check <- function(code) {
    !is_assignment(code) && !call_name(code) %in% set_up && !any(all.names(code) %in% runs_or_guards)
  }
  any(vapply(parse_quietly(path, FALSE), is_check, NA))
}

# The strings in a script that loads other files, among which are the directories that it may run by itself.
sourcing_strings <- function(path) {
  code <- parse_quietly(path, FALSE)
  if (any(c("source", "sys.source") %in% all.names(code))) unlist(strsplit(code_text(code), "[\"/]"))
}

read_script <- function(path) {
  code <- parse_quietly(path, FALSE)
  names_entry <- function(framework) any(c("source", names(framework$entries)) %in% all.names(code))
  if (!any(vapply(frameworks, names_entry, NA))) {
    return(list())
  }
  calls_if <- function(not_cran) framework_calls(code, dirname(path), list(NOT_CRAN = not_cran))
  reachable <- function(calls) unlist(lapply(calls, function(call) if (call$live) call$dir %or% NA))
  # When in doubt the group runs: a script that cannot be read is simply run and watched.
  tryCatch({
    calls <- framework_calls(code, dirname(path))
    with_flag <- calls_if("true")
    without_flag <- reachable(calls_if(NA))
    # The flag may decide a list of directories, and then the call is not there at all without it.
    absent <- Filter(function(call) isFALSE(call$dir %in% unlist(lapply(calls, `[[`, "dir"))), with_flag)
    lapply(c(calls, lapply(absent, replace, "live", FALSE)), function(call) {
      call$needsNotCran <- isTRUE(call$dir %in% reachable(with_flag)) && !any(c(call$dir, NA) %in% without_flag)
      call$flags <- I(union(call$flags, if (call$needsNotCran) "NOT_CRAN"))
      call
    })
  }, error = function(error) list())
}
